#include "stages/media/sound_file.h"

#include <fcntl.h>
#include <sndfile.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <memory>

#include "stages/base/flow.h"
#include "stages/dsp/peak_meter.h"
#include "stages/media/broadcast_wav.h"

namespace sonoreel {
namespace {

using SoundFile = std::unique_ptr<SNDFILE, decltype(&sf_close)>;

constexpr int kBlock = 1 << 16;

bool passes_4_gb(SampleFormat format, Sample length) {
  constexpr int64_t kBytes[] = {6, 4, 8};
  return length * kBytes[static_cast<int>(format)] > (int64_t{1} << 32) - 4096;
}

int libsndfile_format(SoundFormat format, const FinishedSound& sound) {
  constexpr int kSubtypes[] = {SF_FORMAT_PCM_24, SF_FORMAT_PCM_16, SF_FORMAT_FLOAT};
  const int subtype = kSubtypes[static_cast<int>(sound.format)];
  switch (format) {
    case SoundFormat::kWav:
      return (passes_4_gb(sound.format, sound.length) ? SF_FORMAT_RF64 : SF_FORMAT_WAV) | subtype;
    case SoundFormat::kFlac:
      return SF_FORMAT_FLAC | subtype;
    case SoundFormat::kAiff:
      return SF_FORMAT_AIFF | subtype;
    default:
      return int{SF_FORMAT_OGG} | SF_FORMAT_VORBIS;
  }
}

// libsndfile drops some write errors, in its Ogg and FLAC writers and on closing, so all output goes through here.
class CheckedOutput {
 public:
  explicit CheckedOutput(const std::string& path)
      : descriptor_(::open(path.c_str(), O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) error_ = errno;
  }
  CheckedOutput(const CheckedOutput&) = delete;
  CheckedOutput& operator=(const CheckedOutput&) = delete;
  ~CheckedOutput() { close(descriptor_); }

  SoundFile open(SF_INFO& info) {
    static SF_VIRTUAL_IO io{
        [](void* self) -> sf_count_t {
          const int file = of(self).descriptor_;
          const off_t here = lseek(file, 0, SEEK_CUR);
          const off_t end = lseek(file, 0, SEEK_END);
          lseek(file, here, SEEK_SET);
          return end;
        },
        [](sf_count_t offset, int whence, void* self) -> sf_count_t {
          return lseek(of(self).descriptor_, offset, whence);
        },
        [](void* data, sf_count_t size, void* self) -> sf_count_t { return read(of(self).descriptor_, data, size); },
        [](const void* data, sf_count_t size, void* self) {
          return of(self).put(static_cast<const char*>(data), size);
        },
        [](void* self) -> sf_count_t { return lseek(of(self).descriptor_, 0, SEEK_CUR); }};
    return {sf_open_virtual(&io, SFM_WRITE, &info, this), sf_close};
  }

  void check(const std::string& name) const {
    if (error_ != 0) throw Error("{}: cannot write it: {}", name, std::strerror(error_));
  }

 private:
  static CheckedOutput& of(void* self) { return *static_cast<CheckedOutput*>(self); }

  sf_count_t put(const char* data, sf_count_t size) {
    sf_count_t done = 0;
    while (done < size && error_ == 0) {
      const ssize_t more = write(descriptor_, data + done, size - done);
      if (more < 0 && errno != EINTR) error_ = errno;
      done += std::max<ssize_t>(more, 0);
    }
    // libsndfile is not told, since after a first write that failed it leaks its Vorbis encoder.
    return size;
  }

  int descriptor_;
  int error_ = 0;
};

struct Piece {
  Block block;
  std::vector<float> reals;
  std::vector<int32_t> integers;
};

}  // namespace

std::optional<SoundFormat> sound_format_for(const std::string& extension) {
  if (extension == ".wav") return SoundFormat::kWav;
  if (extension == ".flac") return SoundFormat::kFlac;
  if (extension == ".aiff" || extension == ".aif") return SoundFormat::kAiff;
  if (extension == ".ogg" || extension == ".oga") return SoundFormat::kOgg;
  return {};
}

void check_sound_file(const std::string& name, SoundFormat format, SampleFormat samples, Sample length) {
  if (format == SoundFormat::kFlac && samples == SampleFormat::kFloat) {
    throw UsageError("{}: FLAC cannot hold float samples; write a .wav, or use 24 bits", name);
  }
  if (format == SoundFormat::kAiff && passes_4_gb(samples, length)) {
    throw UsageError("{}: AIFF cannot hold more than 4 GB; write a .wav or a .flac", name);
  }
}

int32_t to_integer(float value, SampleFormat format) {
  const int unused = format == SampleFormat::kInt16 ? 16 : 8;
  const auto full = static_cast<float>(1U << (31 - unused));
  return static_cast<int32_t>(std::lrint(std::clamp(value * full, -full, full - 1))) * (1 << unused);
}

void write_sound_file(const Destination& destination, SoundFormat format, const FinishedSound& sound, Watch& watch) {
  check_sound_file(destination.name, format, sound.format, sound.length);
  SF_INFO info{};
  info.samplerate = sound.rate;
  info.channels = 2;
  info.format = libsndfile_format(format, sound);
  CheckedOutput output(destination.path);
  SoundFile file = output.open(info);
  output.check(destination.name);
  if (!file) throw Error("{}: cannot write it: {}", destination.name, sf_strerror(nullptr));
  // The peak chunk holds the time of day. The call that removes it from other formats would add it to RF64.
  if ((info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_RF64)
    sf_command(file.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  if (format == SoundFormat::kWav) describe_broadcast_wav(file.get(), sound);
  double quality = 0.7;
  if (format == SoundFormat::kOgg) sf_command(file.get(), SFC_SET_VBR_ENCODING_QUALITY, &quality, sizeof quality);

  const bool real = sound.format == SampleFormat::kFloat || format == SoundFormat::kOgg;
  Flow<Piece>(thread_budget() + 1)
      .in_parallel([&](Piece& piece) {
        sound.source(piece.block);
        piece.reals = piece.block.interleaved();
        piece.integers.resize(real ? 0 : piece.reals.size());
        for (size_t i = 0; i < piece.integers.size(); ++i) piece.integers[i] = to_integer(piece.reals[i], sound.format);
      })
      .in_order([&](Piece& piece) {
        const int size = piece.block.size();
        const sf_count_t done = real ? sf_writef_float(file.get(), piece.reals.data(), size)
                                     : sf_writef_int(file.get(), piece.integers.data(), size);
        output.check(destination.name);
        if (done != size) throw Error("{}: cannot write it: {}", destination.name, sf_strerror(file.get()));
        watch.progress("write", Ratio{piece.block.end(), sound.length}.value());
      })
      .run([&](Piece& piece, int64_t index) {
        watch.stop_if_cancelled();
        return piece.block.cover(index, kBlock, sound.length);
      });
  file.reset();
  output.check(destination.name);
}

float true_peak_of_file(const Destination& file, const Watch& watch) {
  SF_INFO info{};
  const SoundFile input(sf_open(file.path.c_str(), SFM_READ, &info), sf_close);
  if (!input) throw Error("{}: cannot read it back: {}", file.name, sf_strerror(nullptr));
  PeakMeter meter;
  std::vector<float> samples(size_t{2} * kBlock);
  while (const sf_count_t frames = sf_readf_float(input.get(), samples.data(), kBlock)) {
    watch.stop_if_cancelled();
    for (int c = 0; c < 2; ++c) meter.add(c, &samples[c], static_cast<int>(frames), 2);
  }
  return meter.finish();
}

}  // namespace sonoreel
