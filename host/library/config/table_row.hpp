#pragma once

#include <map>
#include <optional>
#include <string>

#include "config/table_cells.hpp"
#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// The values in one row of a table. Each reader gives nothing for an empty cell, and throws `InputError` for a bad
/// one.
class RowValues {
  public:
    RowValues(const TableCells& table, const TableRow& row) : table_(table), row_(row) {}

    [[nodiscard]] bool has(std::string_view key) const { return !table_.cell(row_, key).empty(); }
    [[nodiscard]] bool is_none(std::string_view key) const;
    [[nodiscard]] std::string place() const { return table_.place_of(row_); }
    [[noreturn]] void refuse(std::string_view key, const Message& reason) const { table_.refuse(row_, key, reason); }

    template <class Parse>
    auto read(std::string_view key, const Parse& parse) const -> std::optional<decltype(parse(key))> {
        if (!has(key)) return std::nullopt;
        try {
            return std::make_optional<decltype(parse(key))>(parse(table_.cell(row_, key)));
        } catch (const ParameterError& error) {
            refuse(key, error.reason());
        } catch (const InputError& error) {
            refuse(key, error.message());
        }
    }

    [[nodiscard]] std::optional<double> real(std::string_view key) const;
    [[nodiscard]] std::optional<double> share(std::string_view key) const;
    [[nodiscard]] std::optional<std::uint64_t> count(std::string_view key, std::uint64_t least,
                                                     std::uint64_t most) const;
    [[nodiscard]] std::optional<int> size(std::string_view key) const;
    /// The index of the cell among `names`.
    [[nodiscard]] std::optional<std::size_t> choice(std::string_view key,
                                                    std::span<const std::string_view> names) const;
    /// From `seed`, or from the `seeds` of results.
    [[nodiscard]] std::optional<std::uint64_t> seed() const;

  private:
    const TableCells& table_;
    const TableRow& row_;
};

}  // namespace ringmarch::detail
