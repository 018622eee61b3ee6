// Sending each end straight to its row would miss the cache every time. So the ends are first dealt into
// blocks of rows, each of which is then sorted within the cache.
#include "agents/networks/rows.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <vector>

namespace seirc {
namespace {

struct End {
  std::uint32_t row, other;
  std::uint32_t place;  // twice its edge's number, plus its side
};

// A counting sort into `sorted`. Returns where each key's ends stop.
template <class Ends, class Key>
std::vector<std::uint32_t> deal(std::size_t count, const Ends& end_at, std::size_t keys, const Key& key_of,
                                End* sorted) {
  std::vector<std::uint32_t> next(keys);
  for (std::size_t index = 0; index < count; ++index) ++next[key_of(end_at(index))];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), std::uint32_t{0});
  for (std::size_t index = 0; index < count; ++index) sorted[next[key_of(end_at(index))]++] = end_at(index);
  return next;
}

// Returns how many entries the rows then have.
std::uint32_t add_row(std::span<End> ends, std::span<const double> weights, RowsToFill rows,
                      std::uint32_t filled, Repeats& repeats) {
  // By place too, so that both rows of an edge add its weights in one order.
  std::ranges::sort(ends, {}, [](const End& end) { return std::uint64_t(end.other) << 32 | end.place; });
  const auto weight_of = [&](const End& end) { return weights.empty() ? 1 : weights[end.place / 2]; };
  for (auto same = ends.begin(), next = same; same != ends.end(); same = next, ++filled) {
    double weight = 0;
    for (; next != ends.end() && next->other == same->other; ++next) weight += weight_of(*next);
    rows.people[filled] = same->other;
    if (!weights.empty()) rows.weights[filled] = weight;
    repeats.mirrored &=
        next - same == 2 && (same[0].place ^ same[1].place) & 1 && weight_of(same[0]) == weight_of(same[1]);
    if (next - same == 1 || same->other < same->row) continue;
    repeats.count += next - same - 1;
    repeats.example = {same->row, same->other};
  }
  return filled;
}

}  // namespace

Repeats fill_rows(std::span<const std::array<std::uint32_t, 2>> edges, std::span<const double> weights,
                  RowsToFill rows) {
  const std::size_t row_count = rows.first.size() - 1;
  const int shift = std::max(int(std::bit_width(row_count)) - 10, 0);
  std::vector<End> all(2 * edges.size()), block;
  const auto end_of_edge = [&](std::size_t place) {
    return End{edges[place / 2][place % 2], edges[place / 2][1 - place % 2], std::uint32_t(place)};
  };
  const auto block_stops = deal(
      all.size(), end_of_edge, (row_count >> shift) + 1, [=](const End& end) { return end.row >> shift; },
      all.data());

  Repeats repeats;
  rows.first[0] = 0;
  for (std::size_t row = 0, start = 0; std::uint32_t stop : block_stops) {
    block.resize(stop - start);
    const auto stops = deal(
        block.size(), [&](std::size_t index) { return all[start + index]; },
        std::min(std::size_t{1} << shift, row_count - row), [&](const End& end) { return end.row - row; },
        block.data());
    for (std::uint32_t row_start = 0; std::uint32_t row_stop : stops) {
      const std::span<End> own(block.data() + row_start, row_stop - row_start);
      rows.first[row + 1] = add_row(own, weights, rows, rows.first[row], repeats);
      ++row, row_start = row_stop;
    }
    start = stop;
  }
  return repeats;
}

}  // namespace seirc
