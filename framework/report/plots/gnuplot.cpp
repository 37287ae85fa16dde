#include "report/plots/gnuplot.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstring>

#include "base/utf8.hpp"
#include "report/tables/escape.hpp"

namespace splitlab::report {
namespace {

using Mark = Series::Mark;

constexpr std::string_view xml_markup = "<>&\"'#";

/// The private-use character U+E000 + index, in UTF-8, which stands for xml_markup[index]. See
/// restore_markup.
std::string placeholder(std::size_t index) {
  return std::string("\xEE\x80") + static_cast<char>(0x80 + index);
}

/// Okabe and Ito's palette, without the yellow that vanishes on white.
constexpr std::array<std::string_view, 7> palette = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                                     "#E69F00", "#56B4E9", "#000000"};
/// None of these is the pattern of evenly spaced short dashes, which is reserved for theory's bounds.
constexpr std::array<std::string_view, 5> dash_patterns = {"solid", "(14,4)", "(10,3,2,3)", "(2,2)",
                                                           "(10,3,2,3,2,3)"};
/// gnuplot's numbers for the point types: the filled shapes first, then the open ones.
constexpr std::array<int, 9> markers = {7, 5, 9, 13, 11, 6, 4, 8, 12};

/// How gnuplot draws each kind of series. `style_of` fills in the fields.
const std::map<Mark, std::string_view> mark_styles = {
    {Mark::curve, "with linespoints {line} pt {marker} ps 0.6 pn {marker_count}"},
    {Mark::line_with_markers, "with linespoints {line} pt {marker} ps 0.7"},
    {Mark::points, "with points {colour} pt {marker} ps 0.5"},
    {Mark::stairs, "with steps {line}"},
    {Mark::bound, "with lines {colour} lw 1.2 dt (9,7)"},
    {Mark::interval, "with linespoints {colour} lw 1.2 dt (9,7) pt 1 ps 2"},
    {Mark::failed, "with points {colour} pt 2 lw 1.5"},
    {Mark::pruned, "with points {colour} pt 8 ps 0.7"},
    {Mark::image, "using 1:2:3 with image"},
    {Mark::arrows, "using 1:2:3:4 with vectors head filled size screen 0.008,20 lc '#FFFFFF' lw 1"}};

/// The range of one coordinate over all the points of a figure.
struct Extent {
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -std::numeric_limits<double>::infinity();
};

/// Writes the whole script in its constructor: the data blocks, the settings, and one `plot` command.
class ScriptWriter {
 public:
  ScriptWriter(const Figure& figure, ImageFormat image_format)
      : figure_(figure), image_format_(image_format) {
    Names plots;
    for (const Series& series : figure.series) {
      add("$d{} << END", plots.size());
      for (const auto& point : series.points) {
        for (const double number : point) text_ += fmt::format("{} ", number);
        text_ += '\n';
      }
      add("END");
      const bool is_in_legend = series.mark == Mark::curve || series.mark == Mark::line_with_markers ||
                                series.mark == Mark::points || series.mark == Mark::stairs;
      const std::string title = is_in_legend ? legend_entry(series.label) : "notitle";
      plots.push_back(fmt::format("$d{} {} {}", plots.size(), style_of(series), title));
    }
    add_mark_legend(plots, Mark::bound, "lines lw 1.2 dt (9,7)", "predicted by theory");
    add_mark_legend(plots, Mark::interval, "linespoints lw 1.2 dt (9,7) pt 1", "predicted interval");
    add_mark_legend(plots, Mark::failed, "points pt 2 lw 1.5", "failed");
    add_mark_legend(plots, Mark::pruned, "points pt 8 ps 0.7", "stopped early: a lower bound");
    set_page();
    set_axis('x', figure.x, 0);
    set_axis('y', figure.y, 1);
    add("plot {}", join(plots, ", \\\n"));
  }

  std::string text() && { return std::move(text_); }

 private:
  template <class... Args>
  void add(fmt::format_string<Args...> format, Args&&... args) {
    text_ += fmt::format(format, std::forward<Args>(args)...) + '\n';
  }

  /// Returns the label as a gnuplot string that can only be read as text. Punctuation is written as octal
  /// escapes, which gnuplot decodes only after it has looked for shell commands and macros.
  std::string quoted(const std::string& label) const {
    std::string text = "\"";
    bool after_escape = false;
    for (const char character : one_line(label)) {
      const auto markup = xml_markup.find(character);
      const auto byte = static_cast<unsigned char>(character);
      const bool is_markup = image_format_ == ImageFormat::svg && markup != xml_markup.npos;
      // Some versions of gnuplot read three octal digits and some four, so no plain digit may follow an
      // escape.
      const bool is_plain =
          byte >= 0x80 || std::isalpha(byte) != 0 || (std::isdigit(byte) != 0 && !after_escape);
      after_escape = !is_markup && !is_plain;
      text += is_markup  ? placeholder(markup)
              : is_plain ? std::string(1, character)
                         : fmt::format("\\{:03o}", byte);
    }
    return text + "\" noenhanced";
  }

  bool has(Mark mark) const { return std::ranges::count(figure_.series, mark, &Series::mark) > 0; }

  /// Returns the `title` clause of a legend entry, and counts the entry for set_page.
  std::string legend_entry(const std::string& label) {
    ++legend_entries_;
    widest_entry_ = std::max(widest_entry_, utf8_width(label));
    return "title " + quoted(label);
  }

  /// Adds a grey legend entry that explains a kind of mark, if the figure has that kind.
  void add_mark_legend(Names& plots, Mark mark, std::string_view style, const std::string& meaning) {
    if (has(mark))
      plots.push_back(fmt::format("keyentry with {} lc '#555555' {}", style, legend_entry(meaning)));
  }

  static std::string style_of(const Series& series) {
    constexpr std::size_t markers_on_curve = 8;
    const std::string colour = fmt::format("lc '{}'", palette[series.style % palette.size()]);
    const std::size_t pattern = series.style + series.variant;
    const std::string line =
        fmt::format("{} lw 1.8 dt {}", colour, dash_patterns[pattern % dash_patterns.size()]);
    const int marker = markers[pattern % markers.size()];
    const std::size_t marker_count = std::clamp<std::size_t>(series.points.size(), 2, markers_on_curve);
    return fmt::format(fmt::runtime(mark_styles.at(series.mark)), fmt::arg("colour", colour),
                       fmt::arg("line", line), fmt::arg("marker", marker),
                       fmt::arg("marker_count", marker_count));
  }

  /// Sets the terminal, the title and the legend. The legend lies below the axes, and the page grows to hold
  /// it.
  void set_page() {
    constexpr std::size_t line_width = 68;
    constexpr std::size_t sample_width = 6;
    const std::size_t columns = std::max<std::size_t>(1, line_width / (widest_entry_ + sample_width));
    const std::size_t legend_rows = (legend_entries_ + columns - 1) / columns;
    const std::size_t height = (has(Mark::image) ? 500 : 400) + 21 * legend_rows;
    add("set encoding utf8");
    if (image_format_ == ImageFormat::svg) {
      add("set terminal svg size 640,{} dynamic font 'Helvetica,Arial,sans-serif,14' background '#FFFFFF'",
          height);
    } else if (image_format_ == ImageFormat::pdf) {
      add("set terminal pdfcairo size 6.4in,{}in font 'Sans,13' linewidth 0.8",
          static_cast<double>(height) / 100);
    } else {
      add("set terminal pngcairo size 1280,{} font 'Sans,10' fontscale 2 linewidth 2 pointscale 2.6",
          2 * height);
    }
    if (!figure_.title.empty()) add("set title {}", quoted(figure_.title));
    add("set key at screen 0.5,0.01 center bottom vertical maxrows {} Left reverse samplen 3",
        std::max<std::size_t>(1, legend_rows));
    add("set bmargin {}", legend_rows + 4);
    add("set border lc '#555555'; set tics nomirror out scale 0.6,0.3 textcolor '#222222'");
    if (figure_.equal_scales) add("set size ratio -1");
    if (!has(Mark::image)) return add("set grid lc '#E2E2E2' dt solid lw 1");
    add("set palette defined (0 '#440154', 1 '#3B528B', 2 '#21918C', 3 '#5EC962', 4 '#FDE725')");
    add("set cblabel {}", quoted(figure_.colour_label));
  }

  Extent extent_of(std::size_t coordinate) const {
    Extent extent;
    for (const Series& series : figure_.series) {
      for (const auto& point : series.points) {
        extent = {std::min(extent.lowest, point[coordinate]), std::max(extent.highest, point[coordinate])};
      }
    }
    return extent;
  }

  void set_axis(char name, const Axis& axis, std::size_t coordinate) {
    add("set {}label {}", name, quoted(axis.label));
    if (has(Mark::image)) return add("set autoscale {}fix", name);
    Extent extent = extent_of(coordinate);
    if (axis.logarithmic) return set_logarithmic(name, axis, extent);
    double width = extent.highest - extent.lowest;
    double margin =
        width > 1e-9 * std::abs(extent.highest) ? 0.03 * width : std::max(std::abs(extent.highest), 1.0) / 2;
    if (figure_.equal_scales) {
      // With equal scales, a narrow spectrum would give a narrow plot. Widen the range of the shorter axis
      // instead.
      const Extent other = extent_of(1 - coordinate);
      const double min_width = (other.highest - other.lowest) * (name == 'x' ? 1.2 : 0.4);
      if (min_width > width) margin = (min_width - width) / 2 + 0.03 * min_width;
    }
    if (!axis.ticks.empty()) margin = 0.6;
    add("set {}range [{:.15e}:{:.15e}]", name, extent.lowest - margin, extent.highest + margin);
    if (!axis.ticks.empty()) set_ticks(name, axis.ticks);
  }

  void set_logarithmic(char name, const Axis& axis, const Extent& extent) {
    const double decades = std::log10(extent.highest) - std::log10(extent.lowest);
    const double margin = std::pow(10.0, std::max(0.04 * decades, 0.03));
    add("set logscale {0}; set {0}range [{1:e}:{2:e}]", name, extent.lowest / margin,
        extent.highest * margin);
    std::vector<double> ticks = axis.ticks;
    if (ticks.empty() && decades < 2.5) {
      // Powers of ten alone could leave a short axis without a number.
      const std::vector<double> leading = decades < 0.7
                                              ? std::vector<double>{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9}
                                              : std::vector<double>{1, 2, 5};
      for (int decade = 0; decade < 4; ++decade) {
        const double power = std::pow(10.0, std::floor(std::log10(extent.lowest)) + decade);
        for (const double digit : leading) ticks.push_back(digit * power);
      }
    }
    if (ticks.empty()) return add("set format {} '10^{{%T}}'", name);
    set_ticks(name, ticks);
  }

  void set_ticks(char name, const std::vector<double>& ticks) {
    Names labelled;
    for (const double tick : ticks) labelled.push_back(fmt::format("'{:g}' {:e}", tick, tick));
    add("set {}tics ({})", name, join(labelled));
  }

  const Figure& figure_;
  ImageFormat image_format_;
  std::string text_;
  std::size_t legend_entries_ = 0;
  std::size_t widest_entry_ = 0;
};

/// Returns the gnuplot script, data included, that draws `figure` on standard output.
std::string gnuplot_script(Figure figure, ImageFormat image_format) {
  std::erase_if(figure.series, [](const Series& series) { return !series.is_drawn; });
  // Near the ends of the range of doubles, gnuplot's own arithmetic on an axis overflows.
  constexpr double largest = 1e200;
  for (Series& series : figure.series) {
    for (auto& point : series.points) {
      point[0] = std::clamp(point[0], figure.x.logarithmic ? 1 / largest : -largest, largest);
      point[1] = std::clamp(point[1], figure.y.logarithmic ? 1 / largest : -largest, largest);
    }
  }
  return ScriptWriter(figure, image_format).text();
}

/// gnuplot's SVG driver does not escape all the text that it prints. So in the script, each character that is
/// special in XML is replaced by a private-use character. This function turns those into entities in the
/// finished SVG.
std::string restore_markup(std::string svg) {
  for (std::size_t i = 0; i < xml_markup.size(); ++i) {
    boost::replace_all(svg, placeholder(i), fmt::format("&#{};", static_cast<int>(xml_markup[i])));
  }
  return svg;
}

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
  std::string image = output.content();
  if (status == 0 && !image.empty()) return image;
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

std::string draw(const Figure& figure, ImageFormat image_format) {
  std::string bytes = run_gnuplot(gnuplot_script(figure, image_format));
  if (image_format != ImageFormat::svg) return bytes;
  // Browsers would show the titles, "gnuplot_plot_1" and so on, as tooltips.
  erase_element(bytes, "title");
  return restore_markup(std::move(bytes));
}

std::string draw_inline(Figure figure, int serial) {
  figure.title.clear();
  std::string svg = draw(figure, ImageFormat::svg);
  svg.erase(0, svg.find("<svg"));
  erase_element(svg, "desc");
  for (const std::string_view reference : {" id='", " id=\"", "href='#", "href=\"#", "url(#"}) {
    boost::replace_all(svg, reference, fmt::format("{}p{}-", reference, serial));
  }
  return svg;
}

}  // namespace splitlab::report
