namespace Sdr.Dsp.Rds;

/// <summary>A value that is believed once it comes in a sure group, or twice running.</summary>
internal struct Confirmed<T> where T : struct, IEquatable<T>
{
    private T? _last;

    public T? Value { get; private set; }

    /// <summary>Returns whether what was heard is believed.</summary>
    public bool Hear(T? heard, bool isSure)
    {
        if (heard is not { } value)
            return false;
        if (isSure || (_last is { } last && last.Equals(value)))
            Value = value;
        _last = value;
        return Value is { } believed && believed.Equals(value);
    }
}
