// The sizes and scales of the single-frame network. training/constants.py reads them from here.
#pragma once

namespace dv::net {

/// Each stage looks at what the last one's fit left unexplained, and fits again.
constexpr int kStages = 2;

/// Channels of the state that passes between the stages, and of a U-Net's three scales.
constexpr int kTrunkChannels = 64;
constexpr int kFineChannels = 32;
constexpr int kCoarseChannels = 64;

/// Inputs that depend on the fit: a residual for each kind of observation, then these.
enum Residual { kPeakBelowWhite, kLevelInRow, kExtraResiduals };

/// Stops, or stops for each picture radius, at which a residual starts to saturate as an input.
constexpr float kResidualScales[] = {0.5, 0.5, 1, 1, 2, 2, 2, 2, 2, 2, 1, 1};

/// A head weighs one kind of observation in every cell. There is one for each kind of slope. The
/// others fit levels or peaks, each up to a constant: one for each row of cells, or one for all
/// that the head weighs, which lets it stand for one surface.
constexpr int kRowHeads = 2;
constexpr int kLevelHeads = 12;
constexpr int kPeakHeads = 4;
/// Outputs after the heads: the scene's own slope, for each design of slope.
constexpr int kSceneSlopes = 4;
constexpr float kSceneSlopeUnit = 0.3;

/// A head's output x gives the weight exp(kLogWeightRange × squash(x / kLogWeightUnit) + offset).
constexpr float kLogWeightRange = 3;
constexpr float kLogWeightUnit = 4;
constexpr float kLogWeightOffset = -5.6;

/// The ridge that holds each component near its usual value is
/// kFormRidge / (kRidgeKnee + amount²) + kLeastRidge: looser for a stronger lens.
constexpr float kFormRidge[] = {0, 2, 12};
constexpr float kRidgeKnee = 0.15;
constexpr float kLeastRidge = 0.05;

/// What the summary layer gives, before the context in which the rings are rated.
enum Output { kShift, kLogSigma, kSecondComponent, kThirdComponent, kOutputs };
/// Beside the trunk's mean, that layer sees the last fit and the log of its information.
constexpr int kFitFacts = 4;
constexpr int kRatingChannels = 32;

/// RMS stops. Sigma is kLeastSigma + kSigmaUnit × exp(kSigmaRange × squash(x / 4)).
constexpr float kLeastSigma = 0.004;
constexpr float kSigmaUnit = 0.05;
constexpr float kSigmaRange = 2;
constexpr float kFormUnit = 0.02;

/// Degrees of freedom of the Student's t that describes the fit's error.
constexpr float kFreedom = 4;

}  // namespace dv::net
