#pragma once

#include <splitlab/core/errors.hpp>

#include "protocol/outcome.hpp"

namespace splitlab {

/// The outcome that describes the exception being handled. Call it in a `catch` block.
inline Outcome outcome_of_exception() {
  try {
    throw;
  } catch (const InputError& error) {
    return {.message = error.what(), .bad_input = true};
  } catch (const Failure& failure) {
    return {.status = failure.status() == Status::converged ? Status::error : failure.status(),
            .message = failure.what()};
  } catch (const std::bad_alloc&) {
    return {.status = Status::out_of_memory, .message = "an allocation failed"};
  } catch (const std::exception& error) {
    return {.message = error.what()};
  } catch (...) {
    return {.message = "a plugin threw something that is not a std::exception"};
  }
}

}  // namespace splitlab
