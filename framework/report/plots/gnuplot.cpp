#include "report/plots/gnuplot.hpp"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "report/plots/gnuplot_script.hpp"
#include "report/tables/escape.hpp"

namespace splitlab::report {
namespace {

/// An unnamed temporary file, for one of gnuplot's standard streams. Unlike a pipe it cannot fill up and
/// block gnuplot, and it leaves nothing behind.
class TemporaryFile {
 public:
  explicit TemporaryFile(std::string_view content = {}) : file_(std::tmpfile(), &std::fclose) {
    const bool written =
        file_ && (content.empty() || std::fwrite(content.data(), content.size(), 1, file_.get()) == 1);
    if (!written || std::fseek(file_.get(), 0, SEEK_SET) != 0) {
      throw DrawingError(fmt::format("cannot write a temporary file: {}", std::strerror(errno)));
    }
  }

  int descriptor() const { return fileno(file_.get()); }

  std::string content() const {
    std::string bytes(lseek(descriptor(), 0, SEEK_END), '\0');
    if (pread(descriptor(), bytes.data(), bytes.size(), 0) != std::ssize(bytes)) {
      throw DrawingError("cannot read gnuplot's output");
    }
    return bytes;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

/// Runs the script, and returns what gnuplot writes to its standard output.
std::string run_gnuplot(const std::string& script) {
  const TemporaryFile input(script), output, messages;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input.descriptor(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, messages.descriptor(), STDERR_FILENO);
  std::string program = "gnuplot";
  std::string no_startup_files = "--default-settings";
  const std::array<char*, 3> arguments = {program.data(), no_startup_files.data(), nullptr};
  pid_t child = 0;
  const int error = posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) throw DrawingError("gnuplot is not installed (on Debian: apt install gnuplot-nox)");
  if (error != 0) throw DrawingError(fmt::format("cannot start gnuplot: {}", std::strerror(error)));

  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  std::string picture = output.content();
  if (status == 0 && !picture.empty()) return picture;
  std::string error_text = messages.content();
  error_text.erase(error_text.find_last_not_of(" \n") + 1);
  throw DrawingError("gnuplot failed: " + one_line(error_text.substr(error_text.rfind('\n') + 1)));
}

/// Removes every element `<name>...</name>` from the SVG text.
void erase_element(std::string& svg, const std::string& name) {
  const std::string closing = "</" + name + ">";
  for (std::size_t start = 0; (start = svg.find('<' + name + '>', start)) != svg.npos;) {
    const auto end = svg.find(closing, start);
    if (end == svg.npos) break;
    svg.erase(start, end + closing.size() - start);
  }
}

}  // namespace

std::string draw(const Figure& figure, Picture picture) {
  std::string bytes = run_gnuplot(gnuplot_script(figure, picture));
  if (picture != Picture::svg) return bytes;
  // Browsers would show the titles, "gnuplot_plot_1" and so on, as tooltips.
  erase_element(bytes, "title");
  return restore_markup(std::move(bytes));
}

std::string draw_inline(Figure figure, int serial) {
  figure.title.clear();
  std::string svg = draw(figure, Picture::svg);
  svg.erase(0, svg.find("<svg"));
  erase_element(svg, "desc");
  for (const std::string_view reference : {" id='", " id=\"", "href='#", "href=\"#", "url(#"}) {
    svg = replace_all(svg, reference, fmt::format("{}p{}-", reference, serial));
  }
  return svg;
}

}  // namespace splitlab::report
