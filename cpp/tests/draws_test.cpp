// The laws of the agents' random draws, one part at a time.
#include <memory>

#include "agents/clock.hpp"
#include "agents/reach.hpp"
#include "tests/check.hpp"

using namespace seirc;

TEST(a_hazard_reaches_each_person_independently) {
  Budget budget(1 << 20);
  Random random({1, 2, 3, 4}, 0, 0);
  People people(4, 1, budget, nullptr);
  std::fill_n(people.room.begin(), 4, People::endless_room);
  Reach reach(people, random);
  const Switch moves[] = {{0, 1}, {2, 3}};
  for (const auto& each : {std::pair{40, 0.3}, {40, 1.2}, {6, 4.7}, {3000, 13.4}, {500, 110}, {900, 450}}) {
    const int crowd = each.first;
    const double hazard = each.second / crowd;
    CHECK(tests::is_binomial(crowd, -std::expm1(-hazard), [&] {
      std::ranges::copy(std::array{crowd / 2, 0, crowd, 0}, people.count.begin());
      reach(moves, 0, hazard, false);
      return people.count[3];
    }));
  }
}

TEST(the_ticks_of_a_long_batch_are_a_poisson_process_whatever_is_read) {
  Random seeds({1, 2, 3, 4}, 0, 0), same = seeds;
  TickTimes read(seeds), unread(same);
  const int rounds = 4000, ticks = most_ticks;
  int short_first = 0, short_last = 0;
  for (int round = 0; round < rounds; ++round) {
    read.draw(ticks, 5, 2), unread.draw(ticks, 5, 2);
    short_first += read.day_of(0) - 5 < 2 * std::log(2.0);
    short_last += read.day_of(ticks - 1) - read.day_of(ticks - 2) < 2 * std::log(2.0) / 4;
    CHECK(read.day_of(ticks) == unread.day_of(ticks));
    const double stop = (read.day_of(99) + read.day_of(100)) / 2;
    read.look_out_for(stop);
    CHECK(!read.may_be_due(99) && read.may_be_due(100));
  }
  CHECK(tests::plausible(short_first, rounds, 0.5) &&
        tests::plausible(short_last, rounds, 1 - std::pow(2, -0.25)));
}

TEST(known_people_are_reached_alike_while_their_number_changes) {
  Budget budget(1 << 24);
  Random random({1, 2, 3, 4}, 0, 0);
  People people(2, 1, budget, nullptr);
  std::fill_n(people.room.begin(), 2, People::endless_room);
  std::fill_n(people.keeping.begin(), 2, Keeping{.stays_known = true});
  const int crowd = 3000, fewer = 2500;
  for (people.count[0] = 0; people.count[0] < crowd;) ++people.count[0], people.identify(0, anonymous);

  EarlySeats early;
  int beyond = 0;
  const int rounds = 20'000;
  for (int round = 0; round < rounds; ++round) {
    people.known[0] = fewer;
    for (int draw = 0; draw < 5; ++draw) CHECK(early.draw(0, people, random) < fewer);
    people.known[0] = crowd;
    for (int draw = 0; draw < 5; ++draw) beyond += early.draw(0, people, random) >= fewer;
  }
  CHECK(tests::plausible(beyond, 5 * rounds, 1 - double(fewer) / crowd));

  Reach reach(people, random);
  const Switch moves[] = {{0, 1}};
  for (const double hazard : {0.4 / crowd, 7.0 / crowd})
    CHECK(tests::is_binomial(crowd, -std::expm1(-hazard), [&] {
      reach(moves, 0, hazard, false);
      const std::int64_t reached = people.known[1];
      CHECK(reached == people.count[1]);
      while (people.known[1] > 0) people.move(1, 0, people.pooled(1, 0));
      return reached;
    }));
}

TEST(a_rare_move_keeps_the_part_of_its_rate_that_fills_no_share) {
  Budget budget(1 << 20);
  Random random({1, 2, 3, 4}, 0, 0);
  People people(3, 1, budget, nullptr);
  people.count[0] = 1'000'000;
  const double rare = 1.9 / SureMoves::shares;
  Channels channels;
  for (const auto& [to, rate] : {std::pair{1, 1 - rare}, {2, rare}}) {
    channels.rated.push_back({channel_between(people, 0, to), rate});
    channels.rated.back().channel.counts_only = true;
  }
  const auto clock = std::make_unique<Clock>(random, false);
  clock->set_channels(channels, people, 1e6);
  clock->wind(people);
  CHECK(clock->sure_moves().any());
  int ticks = 0, rare_ticks = 0;
  for (; ticks < 4'000'000; ticks += clock->batch()) {
    for (const Tick& tick : clock->draw(random, people)) rare_ticks += tick.channel.to == 2;
    for (int position = 0; position < clock->batch(); ++position)
      rare_ticks += clock->sure_moves().at(position).to == 2;
  }
  CHECK(tests::plausible(rare_ticks, ticks, rare));
}
