// A model's equations as the integrator sees them, so that it is compiled once for all models.
// Compiled once per instruction set: see kernels.inc.
#pragma once

namespace seirc::SEIRC_ISA {

class System {
 public:
  const int size;       // the model's own states; links follow them
  const int equations;  // padding included
  const int rt;
  const int participation;
  const int* const slot;  // of each state
  const States& cases;
  const Switches &joins, &leaves;

  virtual ~System() = default;

  // `y` must have a vector of finite numbers on either side: runs of states may overhang it.
  virtual void derivative(const double* y, double* dy) const = 0;

  // Takes up the timeline's rates, and returns that of removal. Throws RunFailed if they are impossible.
  virtual double follow(int lane, const Timeline& timeline) = 0;

  // Rt as it would be, had things always been as they are now.
  virtual double steady_rt(int lane, const double* y) const = 0;

 protected:
  template <class Model, bool Lean>
  explicit System(const Selection<Model, Lean>& selection)
      : size(Model::size),
        equations(selection.count),
        rt(Model::rt),
        participation(Model::participation),
        slot(selection.slot),
        cases(selection.cases),
        joins(Model::joins),
        leaves(Model::leaves) {}
};

}  // namespace seirc::SEIRC_ISA
