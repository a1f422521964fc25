#pragma once

#include <cstdint>

// Bounds that are checked before anything is allocated. docs/files.md lists them for users.
namespace sonoreel::limits {

constexpr int kFrameSide = 16384;
constexpr int kStillSide = 1 << 18;  // a drawn summary is very wide
constexpr int64_t kFramePixels = int64_t{1} << 27;
constexpr int kFilmHours = 24;
constexpr double kFilmSeconds = kFilmHours * 3600.0;
constexpr int kLines = 65536;
constexpr int kPartials = 1 << 18;  // lines times the partials of their waveform
constexpr int kLayers = 256;
constexpr int kStyles = 16;      // among the pieces of one score
constexpr int kElements = 1024;  // scales, images or paths; entries of one list of tables
constexpr int kFilters = 64;
constexpr int kReferenceDepth = 32;
constexpr int kReadsPerValue = 4096;  // images or paths consulted, through references, for one value
constexpr int kFormulaCharacters = 4096;
constexpr int kExtendsDepth = 16;
constexpr int kTextBytes = 4 << 20;
constexpr int kTimelineBytes = 32 << 20;
constexpr int kTimelineDepth = 64;       // of XML, of JSON, and of sequences inside each other
constexpr int kTimelineItems = 200'000;  // a nested sequence's count each time that it is used
constexpr int kHits = 4096;
constexpr int kTakeBytes = 192 << 20;
constexpr int kTakeValues = 16 << 20;  // numbers, texts and lists in one
constexpr int kMidiBytes = 16 << 20;
constexpr int kBeats = 1 << 20;
constexpr double kColumnsPerSecond = 8000;

}  // namespace sonoreel::limits
