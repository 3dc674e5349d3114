#pragma once

/// How text, arrays and control pass between C++ and Python.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <unistd.h>

#include <charconv>
#include <iomanip>
#include <sstream>

#include "frontend/frontend.hpp"
#include "text/json.hpp"

namespace ringmarch::python {

namespace nb = nanobind;

inline std::string text_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

/// A message may quote a path or a file that is not UTF-8.
inline nb::str str_of(std::string_view text) {
    PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "backslashreplace");
    if (decoded == nullptr) throw nb::python_error();
    return nb::steal<nb::str>(decoded);
}

/// Of a number, a text, a null or a list of them. Unlike JSON's text, it keeps an infinity.
inline nb::object object_of(const detail::Json& value) {
    if (value.is_null()) return nb::none();
    if (value.is_string()) return str_of(value.get_ref<const std::string&>());
    if (value.is_number_float()) return nb::float_(value.get<double>());
    if (value.is_number()) return nb::int_(value.get<std::uint64_t>());
    nb::list items;
    for (const detail::Json& item : value) items.append(object_of(item));
    return items;
}

template <class Value>
using Array = nb::ndarray<nb::numpy, Value, nb::ndim<1>>;

/// The array takes the values over without a copy.
template <class Value>
Array<Value> array_of(std::vector<Value> values) {
    auto kept = std::make_unique<std::vector<Value>>(std::move(values));
    const nb::capsule owner(kept.get(), [](void* held) noexcept { delete static_cast<std::vector<Value>*>(held); });
    std::vector<Value>* owned = kept.release();
    return {owned->data(), {owned->size()}, owner};
}

/// At exit, Python ends a daemon thread that asks for the GIL by unwinding it, which through C++ would abort the
/// process. This parks the thread instead, as Python does itself from 3.14 on.
inline void regain_gil(PyThreadState* state) {
    struct Parking {
        bool is_unwinding = true;
        ~Parking() {
            while (is_unwinding) pause();
        }
    } parking;
    PyEval_RestoreThread(state);
    parking.is_unwinding = false;
}

template <class Work>
auto without_gil(const Work& work) {
    struct Released {
        PyThreadState* state = PyEval_SaveThread();
        ~Released() noexcept(false) { regain_gil(state); }
    } const released;
    return work();
}

template <class Subject>
std::string written_by(void (*write)(const Subject&, const Sink&), const Subject& subject) {
    return without_gil([&] {
        std::string text;
        write(subject, [&](std::string_view piece) { text += piece; });
        return text;
    });
}

void bind_fit(nb::module_& core);
void bind_jobs(nb::module_& core);
void bind_results(nb::module_& core);
void bind_trial(nb::module_& core);

inline std::string usual_keyword(const std::string& key) {
    // The other is a word of Python's own.
    if (key == "from") return "first";
    for (const ConfigKey& known : config_keys()) {
        if (known.name == key && !known.letter.empty()) return std::string(known.letter);
    }
    return key;
}

inline bool is_literal(const std::string& text) {
    double number = 0;
    const char* end = text.data() + text.size();
    return std::from_chars(text.data(), end, number).ptr == end || text == "True" || text == R"("")";
}

inline std::string in_quotes(const std::string& text) { return (std::ostringstream() << std::quoted(text)).str(); }

/// The arguments of one call, as text for the readers that the command uses too.
class Keywords {
  public:
    /// `keyword` is how the caller spelt `key`.
    void set(const std::string& key, const std::string& keyword, std::string text) {
        settings_.set(key, std::move(text));
        keywords_[key] = keyword;
    }

    void set_points(TextTable table) {
        settings_.set_points(std::move(table));
        keywords_["points"] = "points";
    }

    void set_config(std::filesystem::path config, std::filesystem::path bundled_folder) {
        config_ = std::move(config);
        bundled_folder_ = std::move(bundled_folder);
    }

    [[nodiscard]] const Settings& settings() const { return settings_; }
    [[nodiscard]] const std::optional<std::filesystem::path>& config() const { return config_; }

    /// On top of the config.
    [[nodiscard]] detail::Configured configured() const {
        return detail::configure(config_ ? std::optional(detail::parameter_path("config", *config_)) : std::nullopt,
                                 settings_, bundled_folder_);
    }

    /// As in `p=1.5` or `until="local"`.
    [[nodiscard]] std::string spell(const Mention& mention) const {
        const auto given = keywords_.find(mention.parameter);
        std::string keyword = given != keywords_.end() ? given->second : usual_keyword(mention.parameter);
        if (mention.value.empty()) return keyword;
        return keyword + (is_literal(mention.value) ? "=" + mention.value : "=\"" + mention.value + "\"");
    }

    [[nodiscard]] std::string spell(const Message& message) const {
        return message.text([this](const Mention& mention) { return spell(mention); });
    }

    /// The call that gave them, for a store's history. The `operands` are by default the config.
    [[nodiscard]] std::string call(std::string_view function, std::vector<std::filesystem::path> operands = {}) const {
        if (config_) operands.push_back(*config_);
        std::vector<std::string> arguments = detail::mapped(operands, in_quotes);
        for (const auto& [key, keyword] : keywords_) {
            const std::string& text = settings_.find(key)->text;
            arguments.push_back(keyword + "=" + (is_literal(text) && key != "out" ? text : in_quotes(text)));
        }
        return fmt::format("ringmarch.{}({})", function, fmt::join(arguments, ", "));
    }

    /// Calls `work`, and passes its errors on in that spelling.
    template <class Work>
    auto spelling_errors(const Work& work) const {
        try {
            return work();
        } catch (const InputError& error) {
            throw InputError(spell(error.message()));
        } catch (const Error& error) {
            throw Error(spell(error.message()));
        }
    }

  private:
    Settings settings_;
    std::map<std::string, std::string, std::less<>> keywords_;
    std::optional<std::filesystem::path> config_;
    std::filesystem::path bundled_folder_;
};

}  // namespace ringmarch::python
