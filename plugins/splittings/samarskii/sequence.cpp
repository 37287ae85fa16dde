// The splitting `sequence`: a B_k that changes from step to step, as in (2) of Samarskii, "Two-level
// iterative schemes". Two splittings are used alternately.
#include "common/sequence.hpp"

#include <numeric>

#include <splitlab/nested.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

/// One of the two splittings, and the number of consecutive steps for which it is used in each round.
template <class T>
struct Member {
  Member(const Problem<T>& problem, Context& context, const std::string& name)
      : b(nested_splitting(context, name, problem)),
        sequence(capability<HasSequence>(*b)),
        steps(context.integer(name + "_steps")) {}

  /// The number of rounds after which this splitting, which may itself be a sequence, repeats. It is empty if
  /// it never does.
  std::optional<std::int64_t> period() const {
    if (sequence == nullptr) return b->is_variable() ? std::nullopt : std::optional<std::int64_t>(1);
    const auto own = sequence->period();
    return own ? std::optional(*own / std::gcd(*own, steps)) : std::nullopt;
  }

  std::optional<Bounds> bounds(const Problem<T>& problem) const {
    if (const auto known = b->bounds()) return known;
    if (b->is_variable() || !b->is_hermitian() || !problem.matrix().is_hermitian()) return std::nullopt;
    return lanczos_bounds<T>(problem.matrix(), b->is_identity() ? nullptr : b.get(),
                             problem.layout().null_space);
  }

  std::unique_ptr<Splitting<T>> b;
  const HasSequence* sequence;
  std::int64_t steps;
};

template <class T>
class Sequence final : public Splitting<T>, public HasSequence {
 public:
  static Description describe() {
    const auto steps = [](const std::string& name) {
      return param::integer(name + "_steps", "how many steps in a row take `" + name + "`")
          .by_default(std::int64_t{1})
          .at_least(1)
          .at_most(1e6);
    };
    return {
        .summary = "A B_k that changes from step to step: two splittings in turn (Samarskii, (2))",
        .parameters = {param::splitting("first", "B_0").required(),
                       param::splitting("second", "the B after it; another sequence gives more").required(),
                       steps("first"), steps("second")}};
  }

  Sequence(const Problem<T>& problem, Context& context)
      : Splitting<T>(problem),
        problem_(problem),
        first_(problem, context, "first"),
        second_(problem, context, "second") {}

  void apply(const Vector<T>& x, Vector<T>& y) const override { next().apply(x, y); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { next().apply_adjoint(x, y); }
  void multiply(const Vector<T>& /*x*/, Vector<T>& /*y*/) const override {
    throw Unsupported("a B that changes from step to step gives no norm; take the norm A");
  }
  bool is_variable() const override { return true; }
  bool is_hermitian() const override { return first_.b->is_hermitian() && second_.b->is_hermitian(); }

  std::optional<double> natural_tau() const override {
    return first_.b->natural_tau() == second_.b->natural_tau() ? first_.b->natural_tau() : std::nullopt;
  }

  /// Bounds with g1 B_k <= A <= g2 B_k for every k.
  std::optional<Bounds> bounds() const override {
    const auto one = first_.bounds(problem_);
    const auto other = one ? second_.bounds(problem_) : std::nullopt;
    if (!other) return std::nullopt;
    return Bounds{.lower = std::min(one->lower, other->lower),
                  .upper = std::max(one->upper, other->upper),
                  .estimated = one->estimated || other->estimated};
  }

  void select_step(std::int64_t k) const override { k_ = k; }

  std::optional<std::int64_t> period() const override {
    constexpr std::int64_t longest = 1'000'000;  // keeps the product in range, however deep the nest
    const auto one = first_.period();
    const auto other = second_.period();
    if (!one || !other || std::max(*one, *other) > longest) return std::nullopt;
    return std::lcm(*one, *other) * (first_.steps + second_.steps);
  }

 private:
  /// The splitting for the step k. Each call moves k on by one.
  const Splitting<T>& next() const {
    const auto [round, place] = std::div(k_++, first_.steps + second_.steps);
    const bool is_first = place < first_.steps;
    const Member<T>& member = is_first ? first_ : second_;
    if (member.sequence != nullptr)
      member.sequence->select_step(round * member.steps + place - (is_first ? 0 : first_.steps));
    return *member.b;
  }

  const Problem<T>& problem_;
  Member<T> first_;
  Member<T> second_;
  mutable std::int64_t k_ = 0;
};

}  // namespace

SPLITLAB_REGISTER(Sequence, "sequence");

}  // namespace splitlab
