// One flow of a model's equations, with its rate as it is at some state.
#pragma once

#include <vector>

namespace seirc {

// Each day, rate × y[per] leave `from`, enter `to`, and are counted in `total`. Any of those three may be
// `none`.
struct Hazard {
  int from, to, total, per;
  double rate;
};

// A list that is filled again and again. Copying each into a std::vector would stall on reading it back.
class Hazards {
 public:
  void add(int from, int to, int total, int per, double rate) {
    if (size_ == room_.size()) room_.resize(2 * size_ + 512);
    Hazard& next = room_[size_++];
    next.from = from, next.to = to, next.total = total, next.per = per, next.rate = rate;
  }
  void clear() { size_ = 0; }

  std::size_t size() const { return size_; }
  const Hazard* begin() const { return room_.data(); }
  const Hazard* end() const { return begin() + size_; }

 private:
  std::vector<Hazard> room_;
  std::size_t size_ = 0;
};

}  // namespace seirc
