#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ringmarch::detail {

/// In pixels, from the top left.
struct Spot {
    double x;
    double y;
};

using Outline = std::vector<Spot>;

/// One frame of an animation, as gnuplot commands that carry their own data: from a file, gnuplot would read all
/// earlier frames again for each. Later shapes cover earlier ones, and text covers all.
class Sketch {
  public:
    void fill(const std::vector<Outline>& shapes, std::string_view colour);
    void stroke(const std::vector<Outline>& lines, std::string_view colour, double width);
    /// `style` is that of a gnuplot label, such as "center".
    void write(Spot at, std::string_view text, int size, std::string_view style = "left");

    [[nodiscard]] std::string commands() const;

  private:
    void add(const std::vector<Outline>& outlines, const std::string& style);

    std::string labels_;
    std::vector<std::string> clauses_;
    std::string data_;
};

}  // namespace ringmarch::detail
