#include "box_level.hpp"

#include "passes.hpp"

namespace splitlab::multigrid {
namespace {

class BoxLevel final : public Level<double> {
 public:
  BoxLevel(BoxPair boxes, int most_sweeps)
      : boxes_(std::move(boxes)), relaxation_(boxes_.a), most_sweeps_(most_sweeps) {}

  void descend(const Smoothing& smoothing, const Vector<double>& f, Vector<double>& u, bool from_zero,
               Vector<double>& coarse_f) override {
    count_products();
    run(smoothing, {.from_zero = from_zero, .f = f.memptr(), .u = u.memptr(), .coarse_f = coarse_f.memptr()});
  }

  void ascend(const Smoothing& smoothing, const Vector<double>& coarse_u, const Vector<double>& f,
              Vector<double>& u) override {
    run(smoothing, {.f = f.memptr(), .u = u.memptr(), .coarse_u = coarse_u.memptr()});
  }

  std::optional<double> rough_energy() const override { return single_ ? single_->energy() : std::nullopt; }

 private:
  void run(const Smoothing& smoothing, Pass pass) {
    count_solves(smoothing.sweeps);
    pass.stages = 2 * smoothing.sweeps;
    const auto run_by = [&](auto& passes) {
      (passes ? *passes : passes.emplace(boxes_, relaxation_, most_sweeps_)).run(pass);
    };
    smoothing.roughly ? run_by(single_) : run_by(double_);
  }

  BoxPair boxes_;
  Relaxation relaxation_;
  int most_sweeps_;
  /// Each takes its memory when it is first needed.
  std::optional<Passes<float>> single_;
  std::optional<Passes<double>> double_;
};

}  // namespace

std::unique_ptr<Level<double>> box_level(BoxStencil a, Domain domain, Halvings halvings, const Shape& coarse,
                                         Domain coarse_domain, int most_sweeps) {
  return std::make_unique<BoxLevel>(
      BoxPair{std::move(a), std::move(domain), std::move(halvings), coarse, std::move(coarse_domain)},
      most_sweeps);
}

}  // namespace splitlab::multigrid
