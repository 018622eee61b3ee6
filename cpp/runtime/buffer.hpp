// Growable arrays that draw on a memory budget, so that a run too large fails before the system kills it.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace seirc {

// Shared by the threads of one call.
class Budget {
 public:
  explicit Budget(std::int64_t bytes) : left_(bytes) {}
  // Throws RunFailed if that much is not left.
  void take(std::size_t bytes);
  void give_back(std::size_t bytes) { left_ += std::int64_t(bytes); }

 private:
  std::atomic<std::int64_t> left_;
};

// Large blocks are mapped, so that they can grow without a copy, use huge pages, and go straight back
// to the system.
class Block {
 public:
  Block() = default;
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;
  ~Block();

  void grow(Budget& budget);
  void start_with_zeros(std::size_t bytes, Budget& budget);
  void swap(Block& other) {
    std::swap(data_, other.data_), std::swap(bytes_, other.bytes_), std::swap(budget_, other.budget_);
  }
  void* data() const { return data_; }
  std::size_t bytes() const { return bytes_; }

 private:
  void resize(std::size_t bytes, Budget& budget);

  void* data_ = nullptr;
  std::size_t bytes_ = 0;
  Budget* budget_ = nullptr;
};

template <class Item>
class Buffer {
  static_assert(std::is_trivially_copyable_v<Item> && sizeof(Item) <= 64);

 public:
  std::size_t size() const { return size_; }
  const Item* data() const { return static_cast<Item*>(block_.data()); }
  Item& operator[](std::size_t index) const { return static_cast<Item*>(block_.data())[index]; }

  void push(const Item& item, Budget& budget) {
    if ((size_ + 1) * sizeof(Item) > block_.bytes()) [[unlikely]]
      block_.grow(budget);
    (*this)[size_++] = item;
  }
  // Only for one that has never held anything.
  void start_with_zeros(std::size_t size, Budget& budget) {
    block_.start_with_zeros(size * sizeof(Item), budget);
    size_ = size;
  }
  void swap(Buffer& other) { block_.swap(other.block_), std::swap(size_, other.size_); }
  void clear() { size_ = 0; }
  Item pop() { return (*this)[--size_]; }

 private:
  Block block_;
  std::size_t size_ = 0;
};

}  // namespace seirc
