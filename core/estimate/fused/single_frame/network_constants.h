// The sizes and units of the single-frame network. training/constants.py reads them from here.
// Training adapts the weights to the units, so they are no tuning.
#pragma once

namespace dv::net {

/// Each stage looks at what the last one's fit left unexplained, and fits again.
constexpr int kStages = 2;

/// Channels of the state that passes between the stages, and of a U-Net's three scales.
constexpr int kTrunkChannels = 64;
constexpr int kFineChannels = 32;
constexpr int kCoarseChannels = 64;

/// Inputs that depend on a channel's fit: a residual for each kind of observation, then these.
enum Residual { kPeakBelowWhite, kLevelInRow, kExtraResiduals };

/// A head weighs one kind of observation in every cell. There is one for each kind of slope. The
/// others fit levels or peaks, each up to a constant: one for each row of cells, or one for all
/// that the head weighs, which lets it stand for one surface.
constexpr int kRowHeads = 2;
constexpr int kLevelHeads = 12;
constexpr int kPeakHeads = 4;
/// Outputs after the heads: the scene's own slope, for each design of slope.
constexpr int kSceneSlopes = 4;

/// The weight of a head whose output is 0.
constexpr float kUnitWeight = 0.004;

/// The ridge that holds each component of the form near 0 is kFormRidge / (kRidgeKnee + amount²):
/// looser for a stronger lens.
constexpr float kFormRidge[] = {0.01, 1, 8};
constexpr float kRidgeKnee = 0.15;

/// The summary sees the trunk's mean, the luminance's shape, the log of the information on each
/// channel's amount, and the radial bright channel in so many rings.
constexpr int kRings = 7;
constexpr int kFacts = 3 + 3 + kRings;

/// What the summary gives. The sigmas are of an amount under the answer, and of one over it.
enum Output { kShift, kSecond, kThird, kSigmaUnder, kSigmaOver, kSigmaRed, kSigmaBlue, kOutputs };

/// RMS stops: the form's change for an output of 1, and the sigma for one of 0.
constexpr float kOutputUnit = 0.05;
constexpr float kLeastSigma = 0.003;

/// Degrees of freedom of the Student's t that describes an error of the amount.
constexpr float kFreedom = 4;

}  // namespace dv::net
