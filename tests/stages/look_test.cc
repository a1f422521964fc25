#include "pipeline/look.h"

#include "stages/base/random.h"
#include "stages/look/cut_list.h"
#include "stages/look/develop.h"
#include "stages/media/frame_reader.h"
#include "stages/scales/scala.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

class Looking : public Workshop {
 protected:
  static Findings look(const std::string& input) {
    Watch watch;
    return *look_at(Footage::open(input), {}, Cache::none(), watch).findings;
  }
  static Findings look(int frames, const Painter& painter) {
    ok("rm -rf film");
    paint_frames("film", frames, painter);
    return look("film");
  }
  // Like "cut 30, dissolve 52".
  static std::string transitions(const Findings& findings) {
    std::string text;
    for (const Transition& t : findings.transitions)
      text += fmt::format("{}{} {}", text.empty() ? "" : ", ", t.name(), t.frame);
    return text;
  }
  static Rgb edit(int frame, double x, double y) {
    return scenery(frame < 20 ? 1 : frame < 23 ? 2 : frame < 50 ? 3 : 4, x + 0.004 * frame, y);
  }

  // The first frame as it is shown, in four quarters.
  static std::vector<Rgb> quarters(const std::string& file) {
    const Watch watch;
    Frame frame;
    FrameReader::open(Footage::open(file), {}, watch)->read(frame);
    return develop_at_size(frame.picture(), 2, 2);
  }
  static void expect_quarters(const std::string& file, const std::vector<Rgb>& wanted, double tolerance) {
    const std::vector<Rgb> seen = quarters(file);
    for (int i = 0; i < 4; ++i) {
      const Rgb miss = seen[i] - wanted[i];
      EXPECT_LT(std::max({std::abs(miss.r), std::abs(miss.g), std::abs(miss.b)}), tolerance)
          << file << " quarter " << i;
    }
  }
  static std::vector<Rgb> paint_card() {
    std::vector<Rgb> card = {{0.7F, 0.2F, 0.1F}, {0.2F, 0.6F, 0.2F}, {0.1F, 0.2F, 0.7F}, {0.1F, 0.1F, 0.1F}};
    paint("card.ppm", 192, 128, [&](int, double x, double y) { return card[(y < 0.5 ? 2 : 0) + (x < 0.5 ? 0 : 1)]; });
    return card;
  }
};

TEST_F(Looking, FindsCutsToTheFrameInBrightAndDarkFilms) {
  EXPECT_EQ(transitions(look(70, edit)), "cut 20, cut 23, cut 50");
  EXPECT_EQ(transitions(look(70, [](int frame, double x, double y) { return edit(frame, x, y) * 0.15F; })),
            "cut 20, cut 23, cut 50");
  EXPECT_EQ(transitions(look(40,
                             [](int frame, double, double) {
                               return frame < 20 ? Rgb{0.8F, 0, 0} : Rgb{0, 0, 0.8F};
                             })),
            "cut 20");
}

TEST_F(Looking, AFlashOrAFastPanIsNoCut) {
  EXPECT_EQ(transitions(look(70,
                             [](int frame, double x, double y) {
                               return scenery(1, x, y) + grey(frame == 15 || (frame > 40 && frame < 44) ? 0.8 : 0);
                             })),
            "");
  EXPECT_EQ(transitions(look(70, [](int frame, double x,
                                    double y) { return scenery(1, x + 0.18 * std::clamp(frame - 30, 0, 10), y); })),
            "");
  EXPECT_EQ(transitions(
                look(70, [](int frame, double x, double y) { return scenery(1, x + 0.05 * (frame - frame % 3), y); })),
            "");
}

TEST_F(Looking, FindsDissolvesAndFades) {
  const Findings dissolve = look(100, [](int frame, double x, double y) {
    return scenery(1, x, y) + (scenery(2, x, y) - scenery(1, x, y)) * static_cast<float>(ramp(frame, 40, 60));
  });
  ASSERT_EQ(dissolve.transitions.size(), 1);
  EXPECT_EQ(dissolve.transitions[0].name(), "dissolve");
  EXPECT_NEAR(dissolve.transitions[0].frame, 50, 2);
  const Findings fade = look(100, [](int frame, double x, double y) {
    return scenery(frame < 50 ? 1 : 2, x, y) * static_cast<float>(ramp(std::abs(frame - 50), 2, 20));
  });
  ASSERT_EQ(fade.transitions.size(), 1);
  EXPECT_EQ(fade.transitions[0].name(), "fade");
  EXPECT_NEAR(fade.transitions[0].frame, 53, 2);
  EXPECT_LT(fade.measures[60].motion, 0.1 * fade.measures[60].change);
}

TEST_F(Looking, BarsAreIgnored) {
  const Findings clean = look(70, edit);
  const Findings boxed = look(70, [](int frame, double x, double y) {
    return std::abs(y - 0.5) > 1 / 3.0 ? grey(0) : edit(frame, x, 1.5 * y - 0.25);
  });
  EXPECT_NEAR(boxed.bars.top, 1 / 6.0, 0.01);
  EXPECT_EQ(transitions(boxed), transitions(clean));
  EXPECT_NEAR(boxed.measures[30].colour.luma(), clean.measures[30].colour.luma(), 0.003);
  EXPECT_NEAR(boxed.measures[30].contrast, clean.measures[30].contrast, 0.005);
  EXPECT_NEAR(look(5, [](int, double x, double y) { return std::abs(x - 0.5) > 0.25 ? grey(0.03) : scenery(1, x, y); })
                  .bars.left,
              0.25, 0.01);
  EXPECT_EQ(look(5, [](int, double x, double y) { return grey(std::hypot(x - 0.5, y - 0.5) < 0.05 ? 1 : 0); }).bars.top,
            0);
}

TEST_F(Looking, GrainIsNotMotion) {
  Random random(1);
  const double grainy =
      look(4, [&](int, double x, double y) { return scenery(1, x, y) + grey(random.between(-0.06, 0.06)); })
          .measures[2]
          .motion;
  const double slow_pan =
      look(4, [](int frame, double x, double y) { return scenery(1, x + 0.005 * frame, y); }).measures[2].motion;
  EXPECT_LT(grainy, 0.03 * slow_pan);
}

TEST_F(Looking, MeasuresTheCamerasPanTiltAndZoom) {
  const Drift drift = look(3,
                           [](int frame, double x, double y) {
                             const double size = 1 - 0.02 * frame;
                             return scenery(1, (x - 0.5) * size + 0.03 * frame, (y - 0.5) * size - 0.01 * frame);
                           })
                          .measures[1]
                          .drift;
  EXPECT_NEAR(drift.x, -0.03, 0.002);
  EXPECT_NEAR(drift.y, 0.01, 0.002);
  EXPECT_NEAR(drift.zoom, 0.02, 0.003);
}

TEST_F(Looking, EveryRangeMatrixAndPixelFormatShowsTheSameColours) {
  const std::vector<Rgb> card = paint_card();
  const std::pair<const char*, const char*> cases[] = {
      {"limited.mkv", "-c:v ffv1 -pix_fmt yuv420p"},
      {"full.avi", "-c:v mjpeg -q:v 1"},
      {"709.mkv",
       "-vf scale=out_color_matrix=bt709:out_range=pc -color_range pc -colorspace bt709 -c:v ffv1 -pix_fmt yuv444p"},
      {"ten.mov", "-c:v prores"},
      {"rgb.mkv", "-c:v ffv1 -pix_fmt gbrp12le"},
      {"packed.mov", "-c:v rawvideo -pix_fmt uyvy422"},
      {"interleaved.nut", "-c:v rawvideo -pix_fmt nv12"},
      {"big-endian.nut", "-c:v rawvideo -pix_fmt yuv422p10be"},
      {"411.nut", "-c:v rawvideo -pix_fmt yuv411p"},
      {"deep.png", "-pix_fmt rgb48be"},
      {"palette.gif", "-vf 'split[a][b];[a]palettegen[p];[b][p]paletteuse'"},
      {"plain.bmp", ""},
      {"plain.tiff", ""},
      {"plain.tga", ""},
  };
  for (const auto& [name, options] : cases) {
    ffmpeg(fmt::format("-i card.ppm {} {}", options, name));
    expect_quarters(name, card, 0.02);
  }
}

TEST_F(Looking, RotatedFilmsAreReadUpright) {
  paint_card();
  ffmpeg("-i card.ppm -c:v libx264 -pix_fmt yuv420p plain.mp4");
  for (const int degrees : {90, 180, 270}) {
    ffmpeg(fmt::format("-i plain.mp4 -c copy -metadata:s:v rotate={} turned.mp4", degrees));
    ffmpeg("-i turned.mp4 shown.ppm");
    expect_quarters("turned.mp4", quarters("shown.ppm"), 0.02);
    write("score.toml", "image.i = { source = 'frames', interval = 0.04, rows = 2 }");
    ok("sonoreel draw turned.mp4 -c score.toml --image i -o drawn.png --overwrite");
    expect_quarters("drawn.png", quarters("shown.ppm"), 0.02);
  }
}

TEST_F(Looking, HdrLooksLikeItsStandardVersionAndAlphaIsOverBlack) {
  const std::vector<Rgb> card = paint_card();
  ffmpeg(
      "-i card.ppm -vf "
      "format=gbrp,zscale=tin=bt709:pin=bt709:t=smpte2084:p=bt2020:m=bt2020nc:r=tv:npl=203,format=yuv444p10le -c:v "
      "ffv1 "
      "-color_trc smpte2084 -color_primaries bt2020 -colorspace bt2020nc pq.mkv");
  expect_quarters("pq.mkv", card, 0.02);
  // ITU-R BT.2408 puts a grey card at 38% of HLG's range and 26 of diffuse white's 203 cd/m2.
  ffmpeg("-f lavfi -i color=0x616161:s=16x16:d=0.04 -c:v ffv1 -color_trc arib-std-b67 -color_primaries bt2020 hlg.mkv");
  expect_quarters("hlg.mkv", std::vector(4, grey(std::pow(26 / 203.0, 1 / 2.4))), 0.01);
  const std::pair<const char*, const char*> kinds[] = {
      {"qtrle", "alpha.mov"},
      {"prores_ks -pix_fmt yuva444p10le", "alpha.mov"},
      {"libvpx-vp9 -lossless 1 -pix_fmt yuva420p", "alpha.webm"},
      {"libvpx -crf 4 -b:v 1M -auto-alt-ref 0 -pix_fmt yuva420p", "alpha.webm"}};
  for (const auto& [codec, name] : kinds) {
    ffmpeg(fmt::format("-i card.ppm -vf format=rgba,colorchannelmixer=aa=0.5 -c:v {} {}", codec, name));
    expect_quarters(name, {card[0] * 0.5F, card[1] * 0.5F, card[2] * 0.5F, card[3] * 0.5F}, 0.02);
  }
}

TEST(Scan, EachRowCrossesTheFrameAtItsOwnRate) {
  Raster ramp(256, 10);
  for (size_t i = 0; i < ramp.bytes.size(); ++i) ramp.bytes[i] = i % 3 == 0 ? i / 3 % 256 : i / 3 / 256;
  const ScanPlan plan{kRate, ColumnGrid::per_second(50, kRate), 30, 3, 0.1};
  std::vector<Rgb> column(30);
  for (const int c : {0, 7, 333, 180001}) {
    plan.scan(ramp.picture(), c, column);
    for (int row = 0; row < 30; ++row) {
      ASSERT_NEAR(column[row].r * 255, std::floor(256 * fraction(c / 50.0 * (3 - 0.1 * row) + 1e-8)), 1e-3);
      const int source_row = 9 - row / 3;
      ASSERT_NEAR(column[row].g * 255, source_row, 1e-3);
    }
  }
}

TEST(Grey16, AllValuesRoundTripAndLookGrey) {
  for (int value = 0; value < 65536; ++value) {
    const auto colour = pack_grey16(value);
    ASSERT_EQ(unpack_grey16(colour), value);
    for (const uint8_t component : colour) ASSERT_EQ(component >> 4, value >> 12);
  }
  EXPECT_THAT(pack_grey16(0b1010'100'010'001'110), ElementsAre(0xA9, 0xA5, 0xA2));
}

std::string cuts_in(const std::string& text, const FrameLabels& labels = {}) {
  std::vector<Sample> starts(250);
  for (int i = 0; i < count(starts); ++i) starts[i] = scale_up(i, kRate * labels.frame_rate.den, labels.frame_rate.num);
  std::string found;
  for (const Transition& t : parse_cut_list(text, "list", Clock(kRate, starts, starts[249] + 1600), labels).transitions)
    found += fmt::format("{} {};", t.name(), t.frame);
  return found;
}

TEST(CutList, ReadsAnEditList) {
  const std::string list = R"(TITLE: Test
FCM: NON-DROP FRAME
001  A   V     C        00:00:01:00 00:00:03:00 01:00:00:00 01:00:02:00
* FROM CLIP NAME: one 2 3 4 5
002  MUS AA    C        00:00:00:00 00:00:01:00 01:00:00:10 01:00:01:10
003  B   AA/V  C        00:00:05:00 00:00:06:05 01:00:02:00 01:00:03:05
M2   B       050.0      00:00:05:00
004  B   V     C        00:00:06:05 00:00:06:05 01:00:03:05 01:00:03:05
004  C   V     D    020 00:00:00:00 00:00:06:20 01:00:03:05 01:00:10:00
)";
  EXPECT_EQ(cuts_in(list), "cut 50;dissolve 90;");
  EXPECT_EQ(cuts_in(list, {{25, 1}, Timecode::parse("01:00:01:00")}), "cut 25;dissolve 65;cut 225;");
  EXPECT_EQ(cuts_in("FCM: DROP FRAME\n1 A V C 00:00:00:00 00:00:00:00 00:00:59:00 00:01:00:02\n", {{30000, 1001}}),
            "cut 30;");
  EXPECT_THAT(error_of([&] { cuts_in(list + "005 D V C 00:00:00:00 00:00:01:00 01:00:10:00\n"); }),
              HasSubstr("list:10: an event must end with four timecodes"));
}

TEST(CutList, ReadsTimesInAnyOrderAndForm) {
  EXPECT_EQ(cuts_in("# mine\n4.01\n\n30f  # the door\n\"00:00:02:05\",\n0:08\n1.2\n0\n"),
            "cut 30;cut 55;cut 100;cut 200;");
  EXPECT_THAT(error_of([] { cuts_in("1\n2,5\n"); }), HasSubstr("list:2: \"2,5\" is not a time"));
}

TEST(Scala, ReadsWhatItIsGivenAndLocatesFaults) {
  Random random(2);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> wanted(1 + random.below(20));
    std::string text = fmt::format("! file\n{}\n {}\n!\n", random.chance(0.5) ? "" : "12 notes", wanted.size());
    for (double& octaves : wanted) {
      const int top = 1 + random.below(500), bottom = 1 + random.below(500);
      const bool ratio = random.chance(0.5);
      octaves = ratio ? std::log2(1.0 * top / bottom) : (top - 100 + 0.5) / 1200;
      text += (ratio ? fmt::format(" {}/{}", top, bottom) : fmt::format("{}", top - 100 + 0.5)) +
              (random.chance(0.3) ? " remark\n" : "\n");
    }
    ASSERT_THAT(parse_scala(text, "x.scl"), ::testing::Pointwise(::testing::DoubleNear(1e-12), wanted)) << text;
  }
  EXPECT_THAT(error_of([] { parse_scala("name\n2\n3/0\n2/1", "x.scl"); }), HasSubstr("x.scl:3: \"3/0\""));
  EXPECT_THAT(error_of([] { parse_scala("name\n2\n701,955\n2/1", "x.scl"); }), HasSubstr("comma"));
  EXPECT_THAT(error_of([] { parse_scala("name\n3\n3/2", "x.scl"); }), HasSubstr("after 1 of its 3"));
}

TEST(PictureTiming, AnyReorderingGetsDecodingTimesThatMuxersAccept) {
  Random random(3);
  for (int trial = 0; trial < 300; ++trial) {
    PictureTiming timing{{1, 1000}, 0, 0, std::vector<PictureTiming::Packet>(1 + random.below(40))};
    for (auto& packet : timing.packets) packet.shown_at = std::exchange(timing.end, timing.end + 1 + random.below(80));
    for (int i = 1; i < count(timing.packets); ++i)
      std::swap(timing.packets[i], timing.packets[i - random.below(std::min(i, 4))]);
    timing.repair();
    for (size_t i = 0; i < timing.packets.size(); ++i) {
      ASSERT_EQ(timing.packets[i].pts, timing.packets[i].shown_at);
      ASSERT_LE(timing.packets[i].dts, timing.packets[i].pts);
      ASSERT_TRUE(i == 0 || timing.packets[i].dts > timing.packets[i - 1].dts);
    }
  }
}

}  // namespace
}  // namespace sonoreel::test
