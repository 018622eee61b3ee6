#include <cmath>
#include <thread>

#include "runtime/buffer.hpp"
#include "runtime/plan.hpp"
#include "runtime/random_block.hpp"
#include "runtime/threads.hpp"
#include "tests/check.hpp"

using namespace seirc;
using tests::plausible;

constexpr RandomKey key{1, 2, 3, 4};

TEST(exponentials_have_the_right_share_in_every_band_and_in_the_tail) {
  constexpr int draws = 4'000'000, bands = 100;
  Random random(key, 0, 0);
  std::vector<int> seen(bands);
  for (int draw = 0; draw < draws; ++draw)
    if (const int band = int(8 * random.exponential()); band < bands) ++seen[band];
  for (int band = 0; band < bands; ++band)
    CHECK(plausible(seen[band], draws, std::exp(-band / 8.0) - std::exp(-(band + 1) / 8.0)));
}

TEST(binomials_follow_their_mass_function) {
  Random random(key, 1, 0);
  for (const auto& each : {std::pair{1, 0.5}, {7, 0.9}, {60, 0.3}, {5000, 0.01}, {900, 0.6}})
    CHECK(tests::is_binomial(each.first, each.second,
                             [&] { return random.binomial(each.first, each.second); }));
  CHECK(plausible(double(random.binomial(10'000'000'000, 0.3)), 1e10, 0.3));
  CHECK(random.binomial(1000, 0) == 0 && random.binomial(1000, 1) == 1000);
}

TEST(each_stream_of_a_block_is_xoshiro) {
  Random seeds({1, 2, 3, 4}, 0, 0), same = seeds;
  RandomBlock block(seeds);
  std::uint64_t drawn[96], s[4][RandomBlock::streams];
  block.fill({drawn, 24});
  block.fill({drawn + 24, 72});
  for (auto& word : s)
    for (std::uint64_t& of_stream : word) of_stream = same.bits();
  for (int index = 0; index < 96; ++index) {
    const int k = index % RandomBlock::streams;
    const std::uint64_t a = s[0][k], b = s[1][k], c = s[2][k], d = s[3][k];
    CHECK(drawn[index] == std::rotl(a + d, 23) + a);
    s[0][k] = a ^ d ^ b, s[1][k] = b ^ c ^ a, s[2][k] = c ^ a ^ b << 17, s[3][k] = std::rotl(d ^ b, 45);
  }
}

TEST(runs_and_purposes_have_streams_of_their_own) {
  CHECK(Random(key, 5, 0).bits() == Random(key, 5, 0).bits());
  CHECK(Random(key, 1, 0).bits() != Random(key, 0, 0).bits());
  CHECK(Random(key, 1, 0).bits() != Random(key, 0, 1).bits());
}

TEST(a_buffer_keeps_its_items_until_its_budget_ends_and_then_returns_it) {
  Budget budget(20 << 20);
  for (int round = 0; round < 2; ++round) {
    Buffer<std::size_t> buffer;
    try {
      for (;;) buffer.push(buffer.size(), budget);
    } catch (const RunFailed& failed) {
      CHECK(failed.failure == Failure::out_of_memory);
    }
    CHECK(buffer.size() > (16 << 20) / 8 && buffer.size() <= (20 << 20) / 8);
    for (std::size_t index = 0; index < buffer.size(); ++index) CHECK(buffer[index] == index);
  }
}

TEST(an_exception_from_a_worker_or_the_poll_cancels_the_rest) {
  for (bool from_poll : {false, true}) {
    Jobs jobs(std::size_t(1) << 60);
    bool rethrown = false;
    const auto work = [&] {
      while (const auto job = jobs.take())
        if (!from_poll && *job == 1000) throw std::range_error("worker");
    };
    try {
      run_on_threads(jobs, 3, work, [&] {
        if (from_poll) throw std::range_error("poll");
      });
    } catch (const std::range_error&) {
      rethrown = true;
    }
    CHECK(rethrown && jobs.cancelled());
  }
}
