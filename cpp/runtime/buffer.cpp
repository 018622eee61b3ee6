#include "runtime/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "runtime/plan.hpp"

namespace seirc {
namespace {

constexpr std::size_t smallest = 256, smallest_mapped = 1 << 17, huge_page = 1 << 21;

std::size_t next_size(std::size_t bytes) {
  if (bytes < huge_page) return std::max(2 * bytes, smallest);
  return bytes + (bytes / 8 / huge_page + 1) * huge_page;
}

void* allocate(std::size_t bytes) {
  if (bytes < smallest_mapped) return std::aligned_alloc(64, bytes);
  void* data = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return data == MAP_FAILED ? nullptr : data;
}

void release(void* data, std::size_t bytes) {
  if (bytes < smallest_mapped) {
    std::free(data);
  } else {
    munmap(data, bytes);
  }
}

void* reallocate(void* old, std::size_t old_bytes, std::size_t bytes) {
// The thread sanitizer does not follow mremap, and would take reused addresses for shared ones.
#if defined(__linux__) && !defined(__SANITIZE_THREAD__)
  if (old_bytes >= huge_page) {
    void* data = mremap(old, old_bytes, bytes, MREMAP_MAYMOVE);
    return data == MAP_FAILED ? nullptr : data;
  }
#endif
  void* data = allocate(bytes);
  if (!data) return nullptr;
#if defined(MADV_HUGEPAGE)
  if (bytes >= huge_page) madvise(data, bytes, MADV_HUGEPAGE);  // random access would otherwise miss the TLB
#endif
  if (old) std::memcpy(data, old, old_bytes);
  release(old, old_bytes);
  return data;
}

}  // namespace

void Budget::take(std::size_t bytes) {
  if ((left_ -= std::int64_t(bytes)) >= 0) return;
  give_back(bytes);
  throw RunFailed{Failure::out_of_memory};
}

Block::~Block() {
  if (!data_) return;
  release(data_, bytes_);
  budget_->give_back(bytes_);
}

void Block::grow(Budget& budget) { resize(next_size(bytes_), budget); }

void Block::start_with_zeros(std::size_t bytes, Budget& budget) {
  resize((bytes / smallest + 1) * smallest, budget);
  if (bytes_ < smallest_mapped) std::memset(data_, 0, bytes_);
}

void Block::resize(std::size_t bytes, Budget& budget) {
  budget.take(bytes - bytes_);
  void* data = reallocate(data_, bytes_, bytes);
  if (!data) {
    budget.give_back(bytes - bytes_);
    throw RunFailed{Failure::out_of_memory};
  }
  data_ = data;
  bytes_ = bytes;
  budget_ = &budget;
}

}  // namespace seirc
