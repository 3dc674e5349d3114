#pragma once

/// The cells of one arena, to read and to draw.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ringmarch {

inline constexpr std::int64_t max_cells = std::int64_t{1} << 24;

/// The value is the direction of travel in x.
enum class Cell : std::int8_t { counterclockwise = -1, empty = 0, clockwise = 1 };

/// A cylinder of tracks, cell by cell.
class Arena {
  public:
    Arena() = default;
    /// An empty arena. Throws `InputError` outside the limits.
    Arena(int length, int tracks);

    /// Reads tracks of `>`, `<` and `.`, joined by `/`. Throws `InputError` on anything else.
    static Arena parse(std::string_view layout);

    [[nodiscard]] int length() const { return length_; }
    [[nodiscard]] int tracks() const { return tracks_; }
    [[nodiscard]] int locusts() const;

    /// `x` wraps around the ring.
    [[nodiscard]] Cell at(int x, int track) const { return cells_[index(x, track)]; }
    void set(int x, int track, Cell cell) { cells_[index(x, track)] = cell; }
    [[nodiscard]] int wrap(int x) const { return x >= 0 && x < length_ ? x : (x % length_ + length_) % length_; }

    [[nodiscard]] std::string track_text(int track) const;
    /// The form that `parse` reads.
    [[nodiscard]] std::string text() const;

    bool operator==(const Arena&) const = default;

  private:
    [[nodiscard]] std::size_t index(int x, int track) const {
        return static_cast<std::size_t>(track) * static_cast<std::size_t>(length_) + static_cast<std::size_t>(wrap(x));
    }

    int length_ = 0;
    int tracks_ = 0;
    std::vector<Cell> cells_;
};

}  // namespace ringmarch
