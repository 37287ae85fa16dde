// A plugin that reads a file with the classes that version 1 offered for it.
#include <base/text_file.hpp>
#include <numerics/matrix_parser.hpp>
#include <splitlab.hpp>

namespace old_names {

using namespace splitlab;

class Reading final : public Splitting<double> {
 public:
  static Description describe() { return {.parameters = {param::file("file", "").required()}}; }

  Reading(const Problem<double>& problem, Context& context) : Splitting<double>(problem) {
    const TextFile file(context.text("file"), 1 << 20);
    MatrixParser parser(file.text(), context.text("file"), MatrixParser::Banner::optional);
    double sum = 0;
    for (MatrixParser::Element element; parser.next(element);) sum += element.value.real();
    context.report("sum_read", sum);
  }

  void apply(const Vector<double>& x, Vector<double>& y) const override { y = x; }
};

SPLITLAB_REGISTER(Reading, "old-reading");

}  // namespace old_names
