#include "runner/processes/shell.hpp"

#include <boost/algorithm/string/replace.hpp>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <sstream>

#include <splitlab/core/errors.hpp>

namespace splitlab {

std::string shell_line(const Names& words) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=/.,:@%";
  Names quoted;
  for (const auto& word : words) {
    const bool is_plain = !word.empty() && word.find_first_not_of(plain) == word.npos;
    quoted.push_back(is_plain ? word : "'" + boost::replace_all_copy(word, "'", "'\\''") + "'");
  }
  return join(quoted, " ");
}

ShellOutput run_in_shell(const std::string& line) {
  std::FILE* pipe = popen(line.c_str(), "r");
  if (pipe == nullptr) throw InputError("cannot start a shell: {}", std::strerror(errno));
  std::string output;
  for (int byte = std::fgetc(pipe); byte != EOF; byte = std::fgetc(pipe)) output += static_cast<char>(byte);
  ShellOutput answer{.status = pclose(pipe)};
  std::istringstream lines(output);
  for (std::string text; std::getline(lines >> std::ws, text);)
    answer.lines.push_back(text.substr(0, text.find_last_not_of(" \t\r") + 1));
  return answer;
}

}  // namespace splitlab
