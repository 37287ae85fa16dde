#include "protocol/messages.hpp"

#include <cstring>
#include <stdexcept>
#include <tuple>
#include <type_traits>

// Both programs are built together and run on one machine, so a message is simply its members' bytes in
// order. Text passes unchanged, whatever its encoding.
namespace splitlab {
namespace {

template <class Self, class Type>
concept Is = std::is_same_v<std::remove_const_t<Self>, Type>;

// Each overload lists the members of one struct in the order in which they are sent. A member that is added
// to a struct must be added here, or the other process will not get it.
auto members(Is<TuningRange> auto& m) { return std::tie(m.lowest, m.highest); }
auto members(Is<Choice> auto& m) { return std::tie(m.name, m.values, m.tuned); }
auto members(Is<Stopping> auto& m) {
  return std::tie(m.tolerance, m.measure, m.max_iterations, m.residual_factor, m.norm);
}
auto members(Is<Record> auto& m) { return std::tie(m.history, m.spectrum, m.radius, m.error, m.fields); }
auto members(Is<Request> auto& m) {
  return std::tie(m.problem, m.splitting, m.strategy, m.solver, m.stop, m.tolerance_formula, m.start,
                  m.threads, m.repetitions, m.minimise, m.record, m.libraries, m.hidden, m.seconds_limit,
                  m.output, m.trusted, m.rebuild, m.seconds_to_beat, m.withholds_failed_output);
}
auto members(Is<InspectTask> auto& m) { return std::tie(m.library); }
auto members(Is<SurveyTask> auto& m) { return std::tie(m.request); }
auto members(Is<ExportTask> auto& m) { return std::tie(m.request, m.matrix_file, m.rhs_file); }
auto members(Is<CheckTask> auto& m) { return std::tie(m.kind, m.request, m.sample, m.most_unknowns); }
auto members(Is<Parameter> auto& m) {
  return std::tie(m.name, m.type, m.help, m.default_value, m.is_required, m.lowest, m.highest,
                  m.lowest_excluded, m.names, m.is_added_later);
}
auto members(Is<Description> auto& m) {
  return std::tie(m.summary, m.parameters, m.variables, m.measures, m.default_splitting, m.default_strategy,
                  m.needs_hermitian, m.takes_rectangular, m.takes_nonlinear, m.needs_fixed_splitting,
                  m.keeps_state);
}
auto members(Is<Component> auto& m) {
  return std::tie(m.kind, m.name, m.description, m.takes_complex, m.library);
}
auto members(Is<Dependencies> auto& m) { return std::tie(m.files, m.found_by_name); }
auto members(Is<LibraryReport> auto& m) { return std::tie(m.components, m.refusal, m.dependencies); }
auto members(Is<CheckReport::Finding> auto& m) { return std::tie(m.promise, m.verdict, m.detail); }
auto members(Is<CheckReport> auto& m) { return std::tie(m.findings); }
auto members(Is<BuildReport> auto& m) { return std::tie(m.compiler, m.flags, m.blas, m.libraries); }
auto members(Is<History> auto& m) { return std::tie(m.measure, m.points); }
auto members(Is<Field> auto& m) { return std::tie(m.name, m.x, m.y, m.values); }
auto members(Is<Trial> auto& m) {
  return std::tie(m.values, m.status, m.pruned, m.iterations, m.seconds, m.residual);
}
auto members(Is<SystemOutcome> auto& m) {
  return std::tie(m.status, m.message, m.iterations, m.residual, m.seconds);
}
auto members(Is<Outcome> auto& m) {
  return std::tie(m.status, m.message, m.bad_input, m.warnings, m.parameters, m.iterations, m.cycles,
                  m.products, m.solves, m.residual, m.error, m.unknowns, m.h, m.tolerance,
                  m.peak_memory_bytes, m.timings, m.histories, m.trials, m.metrics, m.spectrum, m.fields,
                  m.readings, m.files_read, m.loaded_files, m.code_stamps, m.cause, m.reason, m.is_doubtful,
                  m.method_memory_bytes, m.systems);
}
auto members(Is<std::array<Values, 4>> auto& m) { return std::tie(m[0], m[1], m[2], m[3]); }
template <class Mapped>
auto members(const std::pair<const std::string, Mapped>& m) {
  return std::tie(m.first, m.second);
}

template <class T, template <class...> class Template>
constexpr bool is_a = false;
template <template <class...> class Template, class... Arguments>
constexpr bool is_a<Template<Arguments...>, Template> = true;

using Length = std::uint64_t;

/// Appends the encoding of `item` to `bytes`.
template <class T>
void put(std::string& bytes, const T& item) {
  if constexpr (std::is_trivially_copyable_v<T>) {
    bytes.append(reinterpret_cast<const char*>(&item), sizeof item);
  } else if constexpr (std::is_same_v<T, std::string>) {
    put(bytes, Length{item.size()});
    bytes += item;
  } else if constexpr (is_a<T, std::optional>) {
    put(bytes, item.has_value());
    if (item) put(bytes, *item);
  } else if constexpr (is_a<T, std::variant>) {
    put(bytes, Length{item.index()});
    std::visit([&](const auto& held) { put(bytes, held); }, item);
  } else if constexpr (is_a<T, std::map> || is_a<T, std::vector>) {
    put(bytes, Length{item.size()});
    for (const auto& element : item) put(bytes, element);
  } else {
    std::apply([&](const auto&... member) { (put(bytes, member), ...); }, members(item));
  }
}

/// Removes the first `count` bytes from `bytes`, and returns them.
std::string_view next_bytes(std::string_view& bytes, Length count) {
  if (count > bytes.size()) throw std::runtime_error("a message from the other process is garbled");
  const std::string_view taken = bytes.substr(0, count);
  bytes.remove_prefix(count);
  return taken;
}

/// Decodes an item that `put` encoded, and removes it from the front of `bytes`.
template <class T>
T get(std::string_view& bytes);

/// Decodes the alternative of a variant whose index, `wanted`, is known only at run time.
template <class Variant, std::size_t index = 0>
Variant get_alternative(std::string_view& bytes, Length wanted) {
  if constexpr (index == std::variant_size_v<Variant>) {
    throw std::runtime_error("a message from the other process is garbled");
  } else {
    if (wanted != index) return get_alternative<Variant, index + 1>(bytes, wanted);
    return Variant(std::in_place_index<index>, get<std::variant_alternative_t<index, Variant>>(bytes));
  }
}

template <class T>
T get(std::string_view& bytes) {
  T item{};
  if constexpr (std::is_trivially_copyable_v<T>) {
    std::memcpy(static_cast<void*>(&item), next_bytes(bytes, sizeof item).data(), sizeof item);
  } else if constexpr (std::is_same_v<T, std::string>) {
    item = next_bytes(bytes, get<Length>(bytes));
  } else if constexpr (is_a<T, std::optional>) {
    if (get<bool>(bytes)) item = get<typename T::value_type>(bytes);
  } else if constexpr (is_a<T, std::variant>) {
    item = get_alternative<T>(bytes, get<Length>(bytes));
  } else if constexpr (is_a<T, std::map>) {
    for (auto count = get<Length>(bytes); count > 0; --count) {
      auto key = get<std::string>(bytes);
      item.emplace(std::move(key), get<typename T::mapped_type>(bytes));
    }
  } else if constexpr (is_a<T, std::vector>) {
    for (auto count = get<Length>(bytes); count > 0; --count)
      item.push_back(get<typename T::value_type>(bytes));
  } else {
    std::apply([&]<class... Member>(Member&... member) { ((member = get<Member>(bytes)), ...); },
               members(item));
  }
  return item;
}

template <class Message>
std::string framed(std::uint64_t number, const Message& message) {
  std::string body, frame;
  put(body, number);
  put(body, message);
  put(frame, body);
  return frame;
}

template <class Message>
std::optional<Numbered<Message>> take_framed(std::string& received) {
  std::string_view bytes = received;
  if (bytes.size() < sizeof(Length)) return std::nullopt;
  const auto length = get<Length>(bytes);
  if (bytes.size() < length) return std::nullopt;
  bytes = bytes.substr(0, length);
  Numbered<Message> message{get<std::uint64_t>(bytes), get<Message>(bytes)};
  received.erase(0, sizeof(Length) + length);
  return message;
}

}  // namespace

std::string encode(std::uint64_t number, const Task& task) { return framed(number, task); }
std::string encode(std::uint64_t number, const Reply& reply) { return framed(number, reply); }
std::optional<Numbered<Task>> take_task(std::string& received) { return take_framed<Task>(received); }
std::optional<Numbered<Reply>> take_reply(std::string& received) { return take_framed<Reply>(received); }

}  // namespace splitlab
