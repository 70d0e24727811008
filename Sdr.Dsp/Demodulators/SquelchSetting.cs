namespace Sdr.Dsp;

/// <summary>When a tuner's squelch opens. The default value is <see cref="Off"/>.</summary>
public readonly record struct SquelchSetting
{
    /// <summary>It is always open.</summary>
    public static SquelchSetting Off => default;

    /// <summary>It opens for a signal that stands clear of the noise floor.</summary>
    public static SquelchSetting Auto => new() { IsAuto = true };

    internal bool IsAuto { get; private init; }

    internal double? LevelDbfs { get; private init; }

    /// <summary>It opens while <see cref="TunerStatus.LevelDbfs"/> is above this level.</summary>
    public static SquelchSetting At(double levelDbfs) => new() { LevelDbfs = levelDbfs };

    /// <summary>As <c>--squelch</c> takes it: <c>off</c>, <c>auto</c> or the level.</summary>
    public override string ToString() =>
        IsAuto ? "auto" : LevelDbfs is { } level ? FormattableString.Invariant($"{level}") : "off";
}
