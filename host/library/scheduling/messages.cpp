#include "scheduling/messages.hpp"

#include "model/packed_result.hpp"
#include "store/tally_codec.hpp"

namespace ringmarch::detail {
namespace {

Json body_of(const Hello& hello) { return {{"hello", {hello.workers, hello.fingerprint}}}; }
Json body_of(const JobRequest& request) { return {{"request", request.width}}; }
Json body_of(const Dismissal& /*dismissal*/) { return Json::object(); }
Json body_of(const Job& job) {
    return {{"job", {job.serial, job.task, job.range.begin, job.range.end, job.lists_trials}}};
}

Json parts_json(const Message& message) {
    Json parts = Json::array();
    for (const Message::Part& part : message.parts()) {
        const auto* mention = std::get_if<Mention>(&part);
        parts.push_back(mention != nullptr ? Json::array({mention->parameter, mention->value, mention->place})
                                           : Json(std::get<std::string>(part)));
    }
    return parts;
}

Json body_of(const Goodbye& goodbye) {
    Json body{{"goodbye", goodbye.cancelled}};
    if (goodbye.failure) body["failure"] = parts_json(*goodbye.failure);
    return body;
}

Json body_of(const Withdrawal& withdrawal) {
    Json body = withdrawal.job ? body_of(*withdrawal.job) : Json::object();
    body["withdrawal"] = parts_json(withdrawal.cause);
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

Message message_from(const Json& parts) {
    Message message;
    for (const Json& part : parts) {
        message +=
            part.is_array() ? Message{Mention{part.at(0), part.at(1), part.at(2)}} : Message(part.get<std::string>());
    }
    return message;
}

Goodbye goodbye_from(const Json& body) {
    return {body.contains("failure") ? std::optional(message_from(body["failure"])) : std::nullopt, body.at("goodbye")};
}

Withdrawal withdrawal_from(const Json& body) {
    return {body.contains("job") ? std::optional(job_from(body)) : std::nullopt, message_from(body.at("withdrawal"))};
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
    if (body.contains("withdrawal")) return withdrawal_from(body);
    if (body.contains("tally")) return result_from(body);
    if (body.contains("job")) return job_from(body);
    return Dismissal{};
}

}  // namespace ringmarch::detail
