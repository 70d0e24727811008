namespace Sdr.Dsp.Rds;

/// <summary>One group's four blocks, each null if it was lost or doubtful.</summary>
internal readonly record struct RdsGroup(ushort? A, ushort? B, ushort? C, ushort? D);
