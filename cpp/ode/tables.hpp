// A form's equations as tables of vector products: at run time, what stencil.hpp does at compile time.
#pragma once

#include <memory>

#include "ode/link_bands.hpp"
#include "ode/products.hpp"

namespace seirc {

struct Spans {
  int span = 1, link_span = 1;
  auto operator<=>(const Spans&) const = default;
};

struct Tables {
  // `span` neighbouring states share a vector, and `link_span` links. With a span of 1, `wanted` may list the
  // states that matter: any that cannot affect them is left out.
  Tables(std::shared_ptr<const Equations> source, Spans spans, const std::vector<int>* wanted);

  std::shared_ptr<const Equations> equations;
  int count = 0;           // of the states integrated, padding included
  std::vector<int> slot;   // of each state; `count` for one that is left out
  std::vector<int> cases;  // the slots of the exposed and the infectious
  CaseKinds kinds;         // without groups

  // Some coefficients change only at an intervention. Each place in one adds up results of the
  // arithmetic.
  struct Part {
    int coefficient, place, rate;
    double sign;
  };
  std::vector<Part> parts;
  int coefficient_count = 0;

  // In the order of their use. A result is stored as a whole vector, with a sum's places not yet added up.
  Products sums;           // from the state, to the results
  std::vector<int> steps;  // the live results
  Products driven;         // from the results, to the other coefficients
  Products slopes;         // from the state, to the derivative
  Products counted;        // from the state, to a vector for each of `totals`
  std::vector<int> totals;
  LinkBands link_bands;  // with a span above 1, in place of products for the links
  bool has_link_bands() const { return !link_bands.sources.empty(); }
  std::vector<int> checks;
  std::vector<int> corners;  // the live min and max, but for those that only keep a count from going below 0

  // Groups take these in place of the packed products. The last two are the slopes of the links, as the
  // infector moves between rows and the infectee between columns.
  struct {
    std::vector<Row> sums, driven, slopes, of_infectors, of_infectees;
  } unpacked;
};

// The live results that are not sums, in order. A solver that checks the rates after each step is `forgiving`
// within it: a rate with no value there is 0. Otherwise its steps would shrink without end, short of the
// state at which the check can name the rate.
struct Step {
  Operation operation;
  int result;
};
std::vector<Step> steps_of(const Tables& tables, bool forgiving);

// Keeps the tables last asked for, as building them takes longer than a solve. For one thread at a time.
class TableCache {
 public:
  TableCache(const Form& form, bool grouped) : equations(std::make_shared<Equations>(form, grouped)) {}

  const std::shared_ptr<const Equations> equations;

  std::shared_ptr<const Tables> whole(Spans spans);
  std::shared_ptr<const Tables> lean(std::vector<int> wanted);

 private:
  std::map<Spans, std::shared_ptr<const Tables>> whole_;
  std::shared_ptr<const Tables> lean_;
  std::vector<int> wanted_;
};

}  // namespace seirc
