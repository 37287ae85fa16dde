#include "report/plots/gnuplot_script.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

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

/// The range of one coordinate over all the points of a figure.
struct Extent {
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -std::numeric_limits<double>::infinity();
};

/// Writes the whole script in its constructor: the data blocks, the settings, and one `plot` command.
class ScriptWriter {
 public:
  ScriptWriter(const Figure& figure, Picture picture) : figure_(figure), picture_(picture) {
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
      const bool is_markup = picture_ == Picture::svg && markup != xml_markup.npos;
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
    switch (series.mark) {
      case Mark::curve:
        return fmt::format("with linespoints {} pt {} ps 0.6 pn {}", line, marker,
                           std::clamp<std::size_t>(series.points.size(), 2, markers_on_curve));
      case Mark::line_with_markers:
        return fmt::format("with linespoints {} pt {} ps 0.7", line, marker);
      case Mark::points:
        return fmt::format("with points {} pt {} ps 0.5", colour, marker);
      case Mark::stairs:
        return "with steps " + line;
      case Mark::bound:
        return fmt::format("with lines {} lw 1.2 dt (9,7)", colour);
      case Mark::interval:
        return fmt::format("with linespoints {} lw 1.2 dt (9,7) pt 1 ps 2", colour);
      case Mark::failed:
        return fmt::format("with points {} pt 2 lw 1.5", colour);
      case Mark::pruned:
        return fmt::format("with points {} pt 8 ps 0.7", colour);
      case Mark::image:
        return "using 1:2:3 with image";
      case Mark::arrows:
        return "using 1:2:3:4 with vectors head filled size screen 0.008,20 lc '#FFFFFF' lw 1";
    }
    return {};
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
    if (picture_ == Picture::svg) {
      add("set terminal svg size 640,{} dynamic font 'Helvetica,Arial,sans-serif,14' background '#FFFFFF'",
          height);
    } else if (picture_ == Picture::pdf) {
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
  Picture picture_;
  std::string text_;
  std::size_t legend_entries_ = 0;
  std::size_t widest_entry_ = 0;
};

}  // namespace

std::string gnuplot_script(Figure figure, Picture picture) {
  std::erase_if(figure.series, [](const Series& series) { return !series.is_drawn; });
  // Near the ends of the range of doubles, gnuplot's own arithmetic on an axis overflows.
  constexpr double largest = 1e200;
  for (Series& series : figure.series) {
    for (auto& point : series.points) {
      point[0] = std::clamp(point[0], figure.x.logarithmic ? 1 / largest : -largest, largest);
      point[1] = std::clamp(point[1], figure.y.logarithmic ? 1 / largest : -largest, largest);
    }
  }
  return ScriptWriter(figure, picture).text();
}

std::string restore_markup(std::string svg) {
  for (std::size_t i = 0; i < xml_markup.size(); ++i) {
    svg = replace_all(svg, placeholder(i), fmt::format("&#{};", static_cast<int>(xml_markup[i])));
  }
  return svg;
}

}  // namespace splitlab::report
