namespace Sdr.Dsp.Rds;

/// <summary>An RDS value that is accepted once it comes in a sure group, or twice in a row.</summary>
internal struct Confirmed<T> where T : struct, IEquatable<T>
{
    private T? _last;

    public T? Value { get; private set; }

    /// <summary>Returns whether this value is now the accepted one.</summary>
    public bool Update(T? heard, bool isSure)
    {
        if (heard is not { } value)
            return false;
        if (isSure || (_last is { } last && last.Equals(value)))
            Value = value;
        _last = value;
        return Value is { } believed && believed.Equals(value);
    }
}
