#include "ptxsim/reading/ptx.hpp"

#include <algorithm>
#include <cctype>

namespace ptxsim {
namespace {

class Tokens {
  public:
    explicit Tokens(std::string_view text) : rest_(text) { next(); }

    [[nodiscard]] std::string_view peek() const { return token_; }
    [[nodiscard]] int line() const { return line_; }

    std::string_view next() {
        skip_blanks();
        std::size_t size = 0;
        while (size < rest_.size() && is_in_word(rest_[size])) ++size;
        if (size == 0 && !rest_.empty()) size = rest_[0] == '"' ? rest_.find('"', 1) + 1 : 1;
        const std::string_view passed = token_;
        token_ = rest_.substr(0, size);
        rest_.remove_prefix(size);
        return passed;
    }

    bool accept(std::string_view token) {
        if (token_ != token) return false;
        next();
        return true;
    }

    void expect(std::string_view token) {
        if (!accept(token)) reject();
    }

    [[noreturn]] void reject() const { fault("PTX line ", line_, ": cannot read \"", token_, "\""); }

    [[nodiscard]] bool at_number() const { return !token_.empty() && (token_[0] == '-' || std::isdigit(token_[0])); }

    u64 number() {
        if (accept("-")) return 0 - number();
        if (!at_number()) reject();
        const std::string digits(next());
        const bool float_bits = digits.starts_with("0f") || digits.starts_with("0d");
        return float_bits ? std::stoull(digits.substr(2), nullptr, 16) : std::stoull(digits, nullptr, 0);
    }

    void skip_line() {
        for (const int own = line_; line_ == own && !token_.empty();) next();
    }

    void skip_past(std::string_view token) {
        while (!token_.empty() && next() != token) {
        }
    }

  private:
    static bool is_in_word(char c) { return std::isalnum(c) || c == '_' || c == '$' || c == '%' || c == '.'; }

    void skip_blanks() {
        while (!rest_.empty() && (std::isspace(rest_[0]) || rest_.starts_with("//"))) {
            line_ += rest_[0] == '\n';
            rest_.remove_prefix(rest_[0] == '/' ? std::min(rest_.find('\n'), rest_.size()) : 1);
        }
    }

    std::string_view rest_;
    std::string_view token_;
    int line_ = 1;
};

std::optional<Space> space_at(const Tokens& in) {
    return in.peek().starts_with('.') ? space_named(in.peek().substr(1)) : std::nullopt;
}

Variable read_variable(Tokens& in) {
    Variable variable;
    variable.space = space_named(in.next().substr(1)).value();
    bool pointer = false;  // After `.ptr`, an alignment is that of what it points to.
    while (in.peek().starts_with('.')) {
        if (in.accept(".align")) {
            const auto alignment = static_cast<u32>(in.number());
            if (!pointer) variable.alignment = alignment;
        } else if (const u32 bits = bits_of_type(in.peek().substr(1))) {
            variable.element_bytes = bits / 8;
            in.next();
        } else if (in.accept(".ptr") || in.accept(".global")) {
            pointer = true;
        } else {
            in.reject();
        }
    }
    variable.name = in.next();
    variable.alignment = std::max(variable.alignment, variable.element_bytes);
    variable.bytes = variable.element_bytes;
    while (in.accept("[")) {
        variable.bytes *= in.at_number() ? static_cast<u32>(in.number()) : 0;
        in.expect("]");
    }
    if (in.accept("=")) {
        while (in.peek() != ";") {
            if (!in.accept("{") && !in.accept("}") && !in.accept(",")) variable.initial.push_back(in.number());
        }
    }
    return variable;
}

class EntryReader {
  public:
    explicit EntryReader(Tokens& in) : in_(in) {}

    Entry read() {
        in_.expect("(");
        while (!in_.accept(")")) {
            if (!in_.accept(",")) entry_.variables.push_back(read_variable(in_));
        }
        while (in_.peek() != "{") read_tuning();
        do {
            read_item();
        } while (!scopes_.empty());
        return std::move(entry_);
    }

  private:
    struct Scope {
        int number;
        std::map<std::string_view, u32> single;    ///< Bits by name.
        std::map<std::string_view, u32> numbered;  ///< `%r<9>`, by prefix.
    };

    void read_tuning() {
        if (in_.accept(".maxntid")) {
            entry_.most_threads = static_cast<u32>(in_.number());
            while (in_.accept(",")) entry_.most_threads *= static_cast<u32>(in_.number());
        } else if (in_.accept(".minnctapersm") || in_.accept(".maxnreg")) {
            in_.number();
        } else {
            in_.reject();
        }
    }

    void read_item() {
        if (in_.accept("{")) {
            scopes_.push_back({scopes_opened_++, {}, {}});
        } else if (in_.accept("}")) {
            scopes_.pop_back();
        } else if (in_.peek() == ".loc") {
            in_.skip_line();
        } else if (in_.accept(".pragma")) {
            in_.skip_past(";");
        } else if (in_.accept(".reg")) {
            read_registers();
        } else if (space_at(in_)) {
            entry_.variables.push_back(read_variable(in_));
            in_.expect(";");
        } else {
            read_statement();
        }
    }

    void read_registers() {
        const u32 bits = bits_of_type(in_.next().substr(1));
        if (bits == 0) in_.reject();
        do {
            const std::string_view name = in_.next();
            const bool numbered = in_.accept("<");
            (numbered ? scopes_.back().numbered : scopes_.back().single)[name] = bits;
            if (numbered) in_.skip_past(">");
        } while (in_.accept(","));
        in_.expect(";");
    }

    void read_statement() {
        Statement statement;
        statement.line = in_.line();
        const auto begin = in_.peek().begin();
        if (in_.accept("@")) statement.guard = read_term();
        std::string_view word = in_.next();
        if (in_.accept(":")) {
            if (!entry_.labels.emplace(word, entry_.statements.size()).second) fault("label ", word, " is not unique");
            return;
        }
        statement.opcode = word.substr(0, word.find('.'));
        if (statement.opcode == "call") fault("PTX line ", statement.line, ": calls are not supported");
        while (word.find('.') != word.npos) {
            word.remove_prefix(word.find('.') + 1);
            statement.modifiers.push_back(word.substr(0, word.find('.')));
        }
        if (in_.peek() != ";") {
            do {
                statement.operands.push_back(read_operand());
            } while (in_.accept(","));
        }
        statement.text = {begin, in_.peek().begin()};
        in_.expect(";");
        entry_.statements.push_back(std::move(statement));
    }

    Operand read_operand() {
        const bool address = in_.accept("[");
        const bool vector = in_.accept("{");
        Operand operand;
        do {
            operand.terms.push_back(read_term());
        } while (in_.accept(vector ? "," : "|"));
        if (address && in_.accept("+")) operand.offset = in_.number();
        if (address || vector) in_.expect(address ? "]" : "}");
        return operand;
    }

    Term read_term() {
        if (in_.at_number()) return {"", 0, in_.number(), false};
        const bool negated = in_.accept("!");
        const std::string_view name = in_.next();
        const std::string_view prefix = name.substr(0, name.find_last_not_of("0123456789") + 1);
        for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
            const u32 bits = scope->single.contains(name)       ? scope->single[name]
                             : scope->numbered.contains(prefix) ? scope->numbered[prefix]
                                                                : 0;
            if (bits != 0) return {std::string(name) + "#" + std::to_string(scope->number), bits, 0, negated};
        }
        return {std::string(name), 0, 0, negated};
    }

    Tokens& in_;
    Entry entry_;
    std::vector<Scope> scopes_;
    int scopes_opened_ = 0;
};

}  // namespace

std::optional<Space> space_named(std::string_view name) {
    if (name == "global" || name == "const") return Space::global;
    if (name == "shared") return Space::shared;
    if (name == "local") return Space::local;
    if (name == "param") return Space::param;
    return std::nullopt;
}

u32 bits_of_type(std::string_view name) {
    if (name == "pred") return 1;
    if (name.find_first_of("bsuf") != 0) return 0;
    name.remove_prefix(1);
    return name == "8" ? 8 : name == "16" ? 16 : name == "32" ? 32 : name == "64" ? 64 : 0;
}

Module parse_ptx(std::string_view text) {
    Module module;
    module.text = text;
    for (Tokens in(text); !in.peek().empty();) {
        if (in.accept(".visible") || in.accept(".weak") || in.accept(".extern")) continue;
        if (in.peek() == ".version" || in.peek() == ".address_size" || in.peek() == ".file") {
            in.skip_line();
        } else if (in.accept(".target")) {
            module.architecture = std::stoi(std::string(in.next().substr(std::string_view("sm_").size())));
        } else if (in.accept(".section")) {
            in.skip_past("}");
        } else if (in.accept(".entry")) {
            const std::string_view name = in.next();
            module.entries[name] = EntryReader(in).read();
        } else if (space_at(in)) {
            module.variables.push_back(read_variable(in));
            in.expect(";");
        } else {
            in.reject();
        }
    }
    return module;
}

std::string whereabouts(const Module& module, int line) {
    std::pair<u64, u64> source{};
    std::string place = "PTX line " + std::to_string(line);
    for (Tokens in(module.text); !in.peek().empty();) {
        if (in.line() <= line && in.accept(".loc")) {
            source = {in.number(), in.number()};
        } else if (in.next() == ".file" && in.number() == source.first) {
            const std::string_view path = in.peek().substr(1, in.peek().size() - 2);
            place += " (" + std::string(path.substr(path.rfind('/') + 1)) + ":" + std::to_string(source.second) + ")";
        }
    }
    return place;
}

}  // namespace ptxsim
