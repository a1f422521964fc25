#include "tests/support/timelines.h"

namespace sonoreel::test {
namespace {

std::string fcpxml(const std::string& resources, const std::string& spine) {
  return "<fcpxml><resources><format id='f' frameDuration='100/2500s'/><asset id='a' hasVideo='1'/><asset id='b' "
         "hasVideo='1'/><asset id='music' hasAudio='1'/>" +
         resources +
         "</resources><library><event><project><sequence format='f' tcStart='3600s' duration='10s'><spine>" + spine +
         "</spine></sequence></project></event></library></fcpxml>";
}

TEST(Fcpxml, TheCutsAreThoseOfWhatIsSeen) {
  const std::string text = fcpxml(
      "<media id='both'><sequence><spine><asset-clip ref='a' offset='0s' duration='2s' start='50s'/><asset-clip "
      "ref='b' offset='2s' duration='9s'/></spine></sequence></media>",
      R"(
    <asset-clip ref='a' offset='3600s' start='10s' duration='2s'>
      <asset-clip ref='music' lane='-1' offset='10s' duration='3s'><marker start='1s'/></asset-clip>
      <title lane='2' offset='11s' duration='1/5s'/>
    </asset-clip>
    <transition name='Cross Dissolve' offset='18009/5s' duration='2/5s'/>
    <clip offset='3602s' start='5s' duration='2s'><video ref='b' offset='0s' duration='60s'/>
      <asset-clip ref='a' lane='1' offset='6s' duration='2s' start='30s'/><marker start='28/5s'/>
    </clip>
    <ref-clip ref='both' offset='3604s' duration='4s'/>
    <gap offset='3608s' start='3600s' duration='2s'>
      <spine lane='1' offset='3601s'><asset-clip ref='a' offset='0s' duration='1s'/></spine>
    </gap>)");
  EXPECT_EQ(cuts_in(text), "dissolve 50;cut 75;cut 125;cut 150;cut 200;cut 225;");
  EXPECT_THAT(markers_in(text), ElementsAre(25, 65));
}

TEST(Fcpxml, CompoundClipsThatMultiplyAreRefused) {
  std::string resources;
  for (int i = 0; i < 18; ++i) {
    resources += fmt::format(
        "<media id='m{0}'><sequence><spine><ref-clip ref='m{1}' duration='1s'/><ref-clip ref='m{1}' "
        "duration='1s'/></spine></sequence></media>",
        i, i + 1);
  }
  EXPECT_THAT(error_of([&] { cuts_in(fcpxml(resources, "<ref-clip ref='m0' duration='1s'/>")); }),
              HasSubstr("limit of 200000 items"));
}

}  // namespace
}  // namespace sonoreel::test
