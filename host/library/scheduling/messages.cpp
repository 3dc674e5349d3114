#include "scheduling/messages.hpp"

#include "model/packed_result.hpp"
#include "store/codec.hpp"

namespace ringmarch::detail {
namespace {

Json body_of(const Hello& hello) { return {{"hello", {hello.workers, hello.fingerprint}}}; }
Json body_of(const JobRequest& request) { return {{"request", request.width}}; }
Json body_of(const Dismissal& /*dismissal*/) { return Json::object(); }
Json body_of(const Job& job) {
    return {{"job", {job.serial, job.task, job.range.begin, job.range.end, job.lists_trials}}};
}

Json body_of(const Goodbye& goodbye) {
    Json body{{"goodbye", goodbye.cancelled}};
    if (!goodbye.failure) return body;
    Json& parts = body["failure"] = Json::array();
    for (const Message::Part& part : goodbye.failure->parts()) {
        const auto* mention = std::get_if<Mention>(&part);
        parts.push_back(mention != nullptr ? Json::array({mention->parameter, mention->value, mention->place})
                                           : Json(std::get<std::string>(part)));
    }
    return body;
}

Json body_of(const JobResult& result) {
    Json body = body_of(result.job);
    body["width"] = result.width;
    body["seconds"] = result.seconds;
    body["tally"] = tally_json(result.tally);
    Json& trials = body["trials"] = Json::array();
    for (const TrialResult& trial : result.trials) trials.push_back(pack_result(trial));
    return body;
}

Job job_from(const Json& body) {
    const Json& job = body.at("job");
    return {job.at(0), job.at(1), {job.at(2), job.at(3)}, job.at(4)};
}

Goodbye goodbye_from(const Json& body) {
    Goodbye goodbye{std::nullopt, body.at("goodbye")};
    if (!body.contains("failure")) return goodbye;
    Message& failure = goodbye.failure.emplace();
    for (const Json& part : body["failure"]) {
        failure +=
            part.is_array() ? Message{Mention{part.at(0), part.at(1), part.at(2)}} : Message(part.get<std::string>());
    }
    return goodbye;
}

JobResult result_from(const Json& body) {
    JobResult result{job_from(body), tally_from(body.at("tally")), body.at("width"), body.at("seconds"), {}};
    for (const PackedResult packed : body.at("trials")) result.trials.push_back(unpack_result(packed));
    return result;
}

}  // namespace

std::vector<std::uint8_t> encode(const RankMessage& message) {
    return Json::to_cbor(std::visit([](const auto& content) { return body_of(content); }, message));
}

RankMessage decode(const std::vector<std::uint8_t>& bytes) {
    const Json body = Json::from_cbor(bytes);
    if (body.contains("hello")) return Hello{body["hello"].at(0), body["hello"].at(1)};
    if (body.contains("request")) return JobRequest{body["request"]};
    if (body.contains("goodbye")) return goodbye_from(body);
    if (body.contains("tally")) return result_from(body);
    if (body.contains("job")) return job_from(body);
    return Dismissal{};
}

}  // namespace ringmarch::detail
