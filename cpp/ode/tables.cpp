#include "ode/tables.hpp"

#include <algorithm>
#include <utility>

namespace seirc {
namespace {

// ± rate × driver × the state at source + place, in that place of the target.
struct Entry {
  int target, source;
  int driver, place, rate, sign;

  auto key() const { return std::tuple(target, driver != none, source, driver, place, rate, sign); }
};
using Entries = std::span<const Entry>;

// Calls visit on each run of entries that `same` holds together.
template <class Same, class Visit>
void for_each_run(Entries entries, const Same& same, const Visit& visit) {
  for (std::size_t first = 0, end = 0; first < entries.size(); first = end) {
    while (end < entries.size() && same(entries[first], entries[end])) ++end;
    visit(entries.subspan(first, end - first));
  }
}

using Rows = std::map<int, std::vector<Factors>>;  // by target

// Gives equal coefficients one place, which keeps them few: every layer progresses alike.
class Coefficients {
 public:
  Coefficients(Tables& tables, int span) : tables_(tables), span_(span) {}

  Rows rows(std::vector<Entry>& entries) {
    std::ranges::sort(entries, {}, &Entry::key);
    Rows rows;
    const auto same = [](const Entry& a, const Entry& b) {
      return a.target == b.target && a.source == b.source && (a.driver == none) == (b.driver == none);
    };
    for_each_run(entries, same, [&](Entries run) {
      rows[run[0].target].push_back({run[0].driver == none ? fixed(run) : driven(run), run[0].source});
    });
    return rows;
  }

  // Each row starts on the diagonal, and even one that never changes is written.
  Rows square(std::vector<Entry>& entries, int targets) {
    Rows all = rows(entries);
    for (int target = 0; target < targets; ++target) {
      auto& row = all[target];
      const auto own = std::ranges::find(row, target * span_, &Factors::source);
      if (own != row.end())
        std::iter_swap(row.begin(), own);
      else
        row.insert(row.begin(), {fixed({}), target * span_});
    }
    return all;
  }

  Rows driven_rows;

 private:
  int fixed(Entries entries) {
    std::vector<int> key;
    for (const Entry& entry : entries) key.insert(key.end(), {entry.place, entry.rate, entry.sign});
    const auto [known, is_new] = fixed_.try_emplace(std::move(key), tables_.coefficient_count);
    for (const Entry& entry : is_new ? entries : Entries{})
      tables_.parts.push_back({known->second, entry.place, entry.rate, double(entry.sign)});
    tables_.coefficient_count += is_new;
    return known->second;
  }

  int driven(Entries entries) {
    std::vector<int> key;
    std::vector<Factors> products;
    const auto same = [](const Entry& a, const Entry& b) { return a.driver == b.driver; };
    for_each_run(entries, same, [&](Entries run) {
      products.push_back({fixed(run), run[0].driver * span_});
      key.insert(key.end(), {products.back().coefficient, run[0].driver});
    });
    const auto [known, is_new] = driven_.try_emplace(std::move(key), tables_.coefficient_count);
    if (is_new) driven_rows[tables_.coefficient_count++] = std::move(products);
    return known->second;
  }

  Tables& tables_;
  int span_;
  std::map<std::vector<int>, int> fixed_, driven_;
};

// All that leaves a row or a column has one coefficient, as each is used for very many links.
std::vector<Entry> entries_of_side(const std::vector<Flow>& moves, int unit) {
  std::vector<Entry> entries;
  for (const Flow& move : moves) {
    entries.push_back({move.from, move.from, move.driver == none ? unit : move.driver, 0, move.rate, -1});
    if (move.to != none) entries.push_back({move.to, move.from, move.driver, 0, move.rate, 1});
  }
  return entries;
}

// The results that the links read, where their two ends are apart.
std::vector<int> read_by_links(const LinkSides& sides) {
  std::vector<int> results;
  for (const LinkSides::Birth& birth : sides.births) results.push_back(birth.at_risk);
  for (const LinkSides::Pull& pull : sides.pulls) results.push_back(pull.rate);
  for (const auto* moves : {&sides.of_infectors, &sides.of_infectees})
    for (const Flow& move : *moves)
      if (move.driver != none) results.push_back(move.driver);
  return results;
}

bool fits_first_cache(const std::vector<Row>& rows) {
  std::size_t products = 0;
  for (const Row& row : rows) products += row.products.size();
  return products <= 320;
}

// Gives each product a coefficient of its own, in the order of use. Returns the rows that drive some of them.
std::vector<Row> unshare(Tables& tables, std::span<std::vector<Row>> lists, const Rows& shared_driven) {
  std::multimap<int, Tables::Part> shared;
  for (const Tables::Part& part : std::exchange(tables.parts, {})) shared.insert({part.coefficient, part});
  tables.coefficient_count = 0;
  Rows driven;
  const auto renumber = [&](std::vector<Row>& rows) {
    for (Row& row : rows)
      for (Factors& product : row.products) {
        const int old = std::exchange(product.coefficient, tables.coefficient_count++);
        if (shared_driven.contains(old)) driven[product.coefficient] = shared_driven.at(old);
        for (auto [part, end] = shared.equal_range(old); part != end; ++part)
          tables.parts.emplace_back(part->second).coefficient = product.coefficient;
      }
  };
  for (std::vector<Row>& rows : lists) renumber(rows);
  std::vector<Row> rows = by_length(driven);
  renumber(rows);
  return rows;
}

// The states on which those wanted depend, through flows, drivers and checks.
std::vector<bool> needed_for(const Equations& equations, std::vector<int> pending) {
  const Form& form = equations.form;
  // Results of the arithmetic are numbered after the states.
  const int first_result = equations.size();
  std::vector<std::vector<int>> inputs(first_result + form.arithmetic.size());
  for (const Flow& flow : equations.flows)
    for (int state : {flow.from, flow.to, flow.total}) {
      if (state == none) continue;
      inputs[state].push_back(flow.per);
      if (flow.driver != none) inputs[state].push_back(first_result + flow.driver);
    }
  inputs[form.rt()].push_back(first_result + equations.rt_reads);
  if (equations.grouped) inputs[form.rt()].push_back(form.first_total);
  for (int result = 0; result < form.arithmetic.size(); ++result) {
    const Operation& operation = form.arithmetic[result];
    auto& own = inputs[first_result + result];
    if (operation.has_operands())
      own = {first_result + operation.a, first_result + operation.second_operand()};
    if (operation.op == Op::sum)
      for (const Form::Term& term : form.sums[operation.a]) own.push_back(term.state);
  }
  for (int check : form.arithmetic.live_checks()) pending.push_back(first_result + check);
  for (int state = 0; state < form.size(); ++state)
    if (form.roles[state] & (Form::exposed | Form::infectious)) pending.push_back(state);

  std::vector<bool> needed(inputs.size());
  while (!pending.empty()) {
    const int node = pending.back();
    pending.pop_back();
    if (!needed[node]) pending.insert(pending.end(), inputs[node].begin(), inputs[node].end());
    needed[node] = true;
  }
  return needed;
}

// A link is guarded with its infectee, as it only matters as a share of the people in the infectee's state.
CaseKinds kinds_in(const Tables& tables) {
  const LinkMatrix& links = tables.equations->links;
  CaseKinds kinds;
  for (CaseKind kind : tables.equations->case_kinds) {
    for (int column : links.columns_among(kind.guarded))
      for (int row = 0; row < std::ssize(links.rows); ++row) kind.guarded.push_back(links.at(row, column));
    kinds.all.push_back(in_slots(std::move(kind), tables.slot, tables.count));
    kinds.are_apart |= kinds.all.back().counted != tables.cases;
  }
  return kinds;
}

}  // namespace

Tables::Tables(std::shared_ptr<const Equations> source, Spans spans, const std::vector<int>* wanted)
    : equations(std::move(source)) {
  const int span = spans.span;
  if (span > 1 && !equations->links.rows.empty()) link_bands = LinkBands(*equations, spans.link_span);
  const Form& form = equations->form;
  const LinkSides& sides = equations->sides;
  const bool lean =
      wanted &&
      !(equations->grouped &&
        !equations->links.rows.empty());  // beside the links of groups, the people cost next to nothing
  const auto needed = lean ? needed_for(*equations, *wanted) : std::vector<bool>(equations->size(), true);
  for (int state = 0; state < equations->size(); ++state) slot.push_back(needed[state] ? count++ : none);
  std::ranges::replace(slot, none, count);
  for (int state = 0; state < form.size(); ++state)
    if (form.roles[state] & (Form::exposed | Form::infectious)) cases.push_back(slot[state]);
  if (!equations->grouped) kinds = kinds_in(*this);

  std::vector<Entry> of_slopes, of_totals, of_sums;
  std::vector<int> results =
      equations->grouped || has_link_bands() ? read_by_links(sides) : std::vector<int>();
  checks = form.arithmetic.live_checks();
  results.insert(results.end(), checks.begin(), checks.end());
  if (needed[form.rt()]) results.push_back(equations->rt_reads);
  for (const Flow& flow : has_link_bands() ? equations->flows_of_people() : equations->flows) {
    const auto add = [&](std::vector<Entry>& entries, int target, int place, int sign) {
      entries.push_back({target, slot[flow.per] - place, flow.driver, place, flow.rate, sign});
      if (flow.driver != none) results.push_back(flow.driver);
    };
    for (const auto& [state, sign] : {std::pair(flow.from, -1), std::pair(flow.to, 1)})
      if (state != none && needed[state] && flow.from != flow.to)
        add(of_slopes, slot[state] / span, slot[state] % span, sign);
    if (flow.total == none || !needed[flow.total]) continue;
    if (span == 1) add(of_slopes, slot[flow.total], 0, 1);
    if (span > 1) add(of_totals, flow.total - form.first_total, flow.per % span, 1);
  }
  steps = form.arithmetic.live_steps(std::move(results));
  for (int step : steps)
    if (const Operation& operation = form.arithmetic[step]; operation.op == Op::sum)
      for (const auto& [state, weight] : form.sums[operation.a])
        of_sums.push_back({step, slot[state] - state % span, none, state % span, weight, 1});

  for (int step : steps) {
    const Operation& operation = form.arithmetic[step];
    const bool is_count = operation.op == Op::greatest && form.arithmetic[operation.a].op == Op::pooled;
    if (operation.op == Op::least || (operation.op == Op::greatest && !is_count)) corners.push_back(step);
  }

  Coefficients coefficients(*this, span);
  std::array lists{
      by_length(coefficients.square(of_slopes, (has_link_bands() ? equations->links.first : count) / span)),
      by_length(coefficients.rows(of_totals)), by_length(coefficients.rows(of_sums))};
  if (equations->grouped) {
    const auto side = [&](const std::vector<Flow>& moves, std::size_t places) {
      std::vector<Entry> entries = entries_of_side(moves, equations->unit);
      std::vector<Row> rows;
      for (auto& [target, products] : coefficients.square(entries, int(places)))
        rows.push_back({target, products});
      return rows;
    };
    unpacked = {lists[2],
                {},
                lists[0],
                side(sides.of_infectors, equations->links.rows.size()),
                side(sides.of_infectees, equations->links.columns.size())};
    unpacked.driven = by_length(coefficients.driven_rows);
    return;
  }
  const std::vector<Row> driven_rows = fits_first_cache(lists[0])
                                           ? unshare(*this, lists, coefficients.driven_rows)
                                           : by_length(coefficients.driven_rows);
  for (const Row& row : lists[1]) totals.push_back(row.target);
  slopes = Products(lists[0], span, true);
  counted = Products(lists[1], span, false);
  sums = Products(lists[2], span, false);
  driven = Products(driven_rows, span, false);
}

std::vector<Step> steps_of(const Tables& tables, bool forgiving) {
  std::vector<Step> steps;
  for (int step : tables.steps) {
    Operation operation = tables.equations->form.arithmetic[step];
    if (operation.op == Op::checked && forgiving)
      operation = {Op::greatest, operation.a, tables.equations->zero};
    if (operation.op != Op::sum) steps.push_back({operation, step});
  }
  return steps;
}

std::shared_ptr<const Tables> TableCache::whole(Spans spans) {
  auto& tables = whole_[spans];
  if (!tables) tables = std::make_shared<Tables>(equations, spans, nullptr);
  return tables;
}

std::shared_ptr<const Tables> TableCache::lean(std::vector<int> wanted) {
  if (!lean_ || wanted != wanted_) {
    lean_ = std::make_shared<Tables>(equations, Spans{}, &wanted);
    wanted_ = std::move(wanted);
  }
  return lean_;
}

}  // namespace seirc
