// The binary form of a series, as clients send and receive it; docs/storage.md has the layout.
// It is independent of the disk format and of the server's byte order.
#pragma once

#include <functional>
#include <string_view>

#include "core/series/builder.hpp"
#include "core/series/sink.hpp"

namespace timewarp {

// Converts a label between the client's encoding and the server's. The result must stay valid
// until the next call.
using LabelConverter = std::function<std::string_view(std::string_view)>;

void send_series(const Series& series, const LabelConverter& convert, const Sink& sink);
void receive_series(std::string_view message, const LabelConverter& convert, SeriesBuilder& out);

}  // namespace timewarp
