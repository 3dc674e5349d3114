#include "ringmarch/arena.hpp"

#include <algorithm>

#include "ringmarch/error.hpp"

namespace ringmarch {

Arena::Arena(int length, int tracks) : length_(length), tracks_(tracks) {
    const std::int64_t cells = std::int64_t{length} * tracks;
    if (length < 1 || tracks < 1 || cells > max_cells) {
        throw InputError("an arena of " + std::to_string(length) + " x " + std::to_string(tracks) +
                         " cells must have from 1 to 2^24 (" + std::to_string(max_cells) + ")");
    }
    cells_.resize(static_cast<std::size_t>(cells), Cell::empty);
}

int Arena::locusts() const {
    return static_cast<int>(std::ranges::count_if(cells_, [](Cell cell) { return cell != Cell::empty; }));
}

}  // namespace ringmarch
