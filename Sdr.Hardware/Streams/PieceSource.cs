namespace Sdr.Hardware.Streams;

/// <summary>Pieces of another source, joined end to end. Equal pieces at equal spacing take the memory of one.</summary>
internal sealed class PieceSource(ByteSource whole) : ByteSource
{
    /// <summary>The length of a last piece that runs to the end, wherever that is.</summary>
    public const long ToTheEnd = long.MaxValue / 2;

    private readonly List<Run> _runs = [];
    private int _current;

    /// <summary>
    /// Adds the next piece when reading passes the last, and returns false at the end. A pipe's pieces are found this way.
    /// </summary>
    public Func<CancellationToken, bool>? FindMore { get; set; }

    public long BytesSoFar { get; private set; }

    public int RunCount => _runs.Count;

    public override long? Length => FindMore is null && whole.Length is not null ? BytesSoFar : null;

    public override bool SeeksInstantly => whole.SeeksInstantly;

    /// <summary>
    /// Appends a piece, cut to what is there, and <paramref name="repeats"/> more that each lie a stride further.
    /// </summary>
    public void Add(long start, long length, long repeats = 0, long stride = 0)
    {
        length = Math.Min(length, (whole.Length ?? ToTheEnd) - start);
        if (length <= 0)
            return;
        if (repeats == 0 && _runs is [.., var last] && last.Length == length
            && (last.Count == 1 || start == last.Start + last.Count * last.Stride))
            _runs[^1] = last with { Count = last.Count + 1, Stride = (start - last.Start) / last.Count };
        else
            _runs.Add(new(BytesSoFar, start, length, repeats + 1, stride));
        BytesSoFar += length * (repeats + 1);
    }

    public override int Read(long offset, Span<byte> buffer, int minimum, CancellationToken cancellation)
    {
        int total = 0;
        for (int goal = SeeksInstantly ? buffer.Length : minimum; total < goal && Reaches(offset + total, cancellation);)
        {
            Run run = RunAt(offset + total);
            (long piece, long within) = Math.DivRem(offset + total - run.JoinedStart, run.Length);
            int wanted = (int)Math.Min(buffer.Length - total, run.Length - within);
            long position = run.Start + piece * run.Stride + within;
            int count = whole.Read(position, buffer.Slice(total, wanted), Math.Min(wanted, goal - total), cancellation);
            if (count == 0)
                break;
            total += count;
        }
        return total;
    }

    private bool Reaches(long offset, CancellationToken cancellation)
    {
        while (offset >= BytesSoFar)
        {
            if (FindMore?.Invoke(cancellation) != true)
                return false;
        }
        return true;
    }

    private Run RunAt(long offset)
    {
        while (_runs[_current].JoinedStart > offset)
            _current--;
        while (_current + 1 < _runs.Count && _runs[_current + 1].JoinedStart <= offset)
            _current++;
        return _runs[_current];
    }

    private readonly record struct Run(long JoinedStart, long Start, long Length, long Count, long Stride);
}
