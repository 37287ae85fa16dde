#pragma once

#include <initializer_list>
#include <memory>
#include <string>

#include <splitlab/core/names.hpp>
#include <splitlab/core/value.hpp>

namespace splitlab {

/// An arithmetic expression, compiled once. `pi` and `e` are always known. One object serves one thread.
class Formula {
 public:
  static constexpr std::size_t longest = 10000;

  /// Throws InputError for bad syntax or an unknown name.
  Formula(const std::string& text, const Names& variables, const Numbers& constants = {});
  ~Formula();
  Formula(Formula&&) noexcept;
  Formula& operator=(Formula&&) noexcept;

  /// The value with the leading variables set, in their order. Throws InputError unless it is finite.
  double operator()(std::initializer_list<double> values = {}) const;

  /// True when no variable appears in it.
  bool is_constant() const;

 private:
  struct Compiled;
  std::unique_ptr<Compiled> compiled_;
};

}  // namespace splitlab
