#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "tests/core/support/handle.h"

namespace dv::test {
namespace {

using testing::ElementsAre;

std::string refusal(const char* name, const char* value) {
  const Handle filter;
  devignette_error error{};
  EXPECT_EQ(devignette_set(filter.get(), name, value, &error), DEVIGNETTE_ERROR_OPTION);
  return error.message;
}

std::string text_of(const Handle& filter, const char* name) {
  char text[64];
  EXPECT_GE(devignette_get(filter.get(), name, text, sizeof text), 0);
  return text;
}

TEST(Options, ABadValueIsNamedWithWhatWouldDo) {
  EXPECT_EQ(refusal("strength", "3"), "strength takes a number from 0 to 2, not '3'");
  EXPECT_EQ(refusal("strength", "0,5"), "strength takes a number from 0 to 2, not '0,5'");
  EXPECT_EQ(refusal("strength", "nan"), "strength takes a number from 0 to 2, not 'nan'");
  EXPECT_EQ(refusal("strength", ""), "strength takes a number from 0 to 2, not ''");
  EXPECT_EQ(refusal("view", "a\nb"), "view takes result, split or gain, not 'a b'");
  EXPECT_EQ(refusal("dither", "2"), "dither takes on or off, not '2'");
  EXPECT_EQ(refusal("strenght", "1"), "there is no option 'strenght'");
  EXPECT_EQ(refusal(nullptr, "1"), "the option's name is NULL");
}

TEST(Options, ARefusedValueLeavesTheOldOne) {
  Handle filter("max-gain=4:view=gain");
  EXPECT_THROW(filter.set("max_gain=0"), std::runtime_error);
  EXPECT_NE(devignette_set_number(filter.get(), "view", 0.5, nullptr), DEVIGNETTE_OK);
  EXPECT_EQ(text_of(filter, "max_gain"), "4");
  EXPECT_EQ(text_of(filter, "view"), "gain");
}

TEST(Options, EveryRowStartsAtItsDefaultAndReturnsToIt) {
  const Handle filter;
  int rows = 0;
  while (const devignette_option* option = devignette_option_at(rows++)) {
    if (option->type == DEVIGNETTE_OPTION_TEXT) continue;
    EXPECT_EQ(devignette_get_number(filter.get(), option->name), option->initial);
    ASSERT_EQ(devignette_set_number(filter.get(), option->name, option->max, nullptr),
              DEVIGNETTE_OK);
    const std::string text = text_of(filter, option->name);
    ASSERT_EQ(devignette_set(filter.get(), option->name, nullptr, nullptr), DEVIGNETTE_OK);
    EXPECT_EQ(devignette_get_number(filter.get(), option->name), option->initial);
    ASSERT_EQ(devignette_set(filter.get(), option->name, text.c_str(), nullptr), DEVIGNETTE_OK);
    EXPECT_EQ(devignette_get_number(filter.get(), option->name), option->max);
  }
  EXPECT_GT(rows, 20);
  EXPECT_TRUE(std::isnan(devignette_get_number(filter.get(), "nothing")));
}

TEST(Options, AnIgnoredOptionWarnsOnceAndNamesItsModel) {
  Handle filter("fov=80");
  filter.process(Picture({}));
  filter.set("strength=0.5");
  filter.process(Picture({}));
  EXPECT_THAT(filter.warnings,
              ElementsAre("fov has no effect with model=auto; choose model=natural"));
}

TEST(Options, AnIncompleteModelFailsTheCheckButNotARunningStream) {
  Handle filter("model=natural");
  devignette_error error{};
  EXPECT_EQ(devignette_check(filter.get(), &error), DEVIGNETTE_ERROR_OPTION);
  EXPECT_STREQ(error.message, "model=natural needs fov or focal_length");
  filter.process(Picture({}));
  EXPECT_TRUE(devignette_is_identity(filter.get()));
  EXPECT_THAT(filter.warnings, ElementsAre(error.message));
}

}  // namespace
}  // namespace dv::test
