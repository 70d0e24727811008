using System.Numerics;
using Sdr.Dsp.Modulators;
using Sdr.Dsp.Rds;

namespace Sdr.Tests.Support;

/// <summary>Synthetic RDS groups, and stations that send them.</summary>
internal static class RdsSignals
{
    public const double GroupSeconds = 104 / 1187.5;

    /// <summary>The four 0A groups that carry a name of up to eight ASCII characters.</summary>
    public static ushort[][] Name(ushort pi, string name) =>
        [.. Enumerable.Range(0, 4).Select(n => new ushort[] { pi, (ushort)(0x0548 | n), 0xE0CD, Pair(name.PadRight(8), 2 * n) })];

    /// <summary>The 2A groups that carry an ASCII text, padded to whole groups.</summary>
    public static ushort[][] Text(ushort pi, string text, bool flag = false) =>
    [
        .. text.Chunk(4).Select(part => new string(part).PadRight(4))
            .Select((part, n) => new[] { pi, (ushort)(0x2540 | (flag ? 0x10 : 0) | n), Pair(part, 0), Pair(part, 2) }),
    ];

    /// <summary>A usual station's groups for this long: name and text take turns.</summary>
    public static ushort[][] Schedule(ushort pi, string name, double seconds)
    {
        ushort[][] names = Name(pi, name), texts = Text(pi, "A synthetic station\r");
        return [.. Enumerable.Range(0, (int)(seconds / GroupSeconds) + 1)
            .Select(n => n % 2 == 0 ? names[n / 2 % 4] : texts[n / 2 % texts.Length])];
    }

    /// <summary>
    /// Version A groups, random but for PI, TP and programme type, so that a decoder cannot guess a lost block.
    /// </summary>
    public static ushort[][] RandomGroups(ushort pi, int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count)
            .Select(_ => new[] { pi, (ushort)(random.Next() & 0xF01F | 0x0540), (ushort)random.Next(), (ushort)random.Next() })];
    }

    /// <summary>The differentially coded symbols, +1 or -1, that carry these groups: a reference for the block code.</summary>
    public static int[] Symbols(IEnumerable<ushort[]> groups)
    {
        List<int> symbols = [];
        int symbol = 1;
        foreach (ushort[] group in groups)
        {
            int[] offsets = [0x0FC, 0x198, (group[1] & 0x800) == 0 ? 0x168 : 0x350, 0x1B4];
            for (int place = 0; place < 4; place++)
            {
                int register = 0;
                for (int bit = 15; bit >= 0; bit--)
                    register = (register << 1 & 0x3FF) ^ ((register >> 9 ^ group[place] >> bit) & 1) * 0x1B9;
                int block = group[place] << 10 | register ^ offsets[place];
                for (int bit = 25; bit >= 0; bit--)
                    symbols.Add(symbol *= 1 - 2 * (block >> bit & 1));
            }
        }
        return [.. symbols];
    }

    /// <summary>
    /// What rides on the subcarrier, from the first bit's start. It ends with the groups, or after so many samples.
    /// </summary>
    public static float[] Baseband(ushort[][] groups, int mostSamples, double rateHz)
    {
        if (groups.Length == 0)
            return [];
        RdsGroup[] sent = Array.ConvertAll(groups, blocks => new RdsGroup(blocks[0], blocks[1], blocks[2], blocks[3]));
        int delay = Signals.Count(RdsModulator.DelaySeconds, rateHz);
        float[] data = new float[delay + Math.Min(mostSamples, Signals.Count(groups.Length * GroupSeconds, rateHz))];
        new RdsModulator(index => sent[index % sent.Length], new(rateHz, 0)).Next(data);
        return data[delay..];
    }

    /// <summary>Adds the subcarrier to a multiplex, at 3 kHz of peak deviation, and returns the multiplex.</summary>
    public static double[] AddTo(double[] multiplex, IEnumerable<ushort[]> groups, double rateHz, double phaseRadians = 0)
    {
        float[] data = Baseband([.. groups], multiplex.Length, rateHz);
        double scale = data.Length == 0 ? 0 : 0.04 / data.Max(Math.Abs);
        Complex turn = Complex.FromPolarCoordinates(scale, phaseRadians),
            step = Complex.FromPolarCoordinates(1, Math.Tau * 57_000 / rateHz);
        for (int n = 0; n < data.Length; n++, turn *= step)
            multiplex[n] += data[n] * turn.Imaginary;
        return multiplex;
    }

    /// <summary>A unit-power stereo station that plays programme and sends these groups.</summary>
    public static Complex[] Station(double seconds, double rateHz, IEnumerable<ushort[]> groups, int seed)
    {
        // A quarter of a second is enough programme, and it is slow to make.
        double[] mid = Signals.Programme(0.25, rateHz, seed), side = Signals.Programme(0.25, rateHz, seed + 1000);
        double[] left = new double[Signals.Count(seconds, rateHz)], right = new double[left.Length];
        for (int n = 0, k = 0, step = 1; n < left.Length; n++, k += step)
        {
            (left[n], right[n]) = (0.75 * mid[k] + 0.25 * side[k], 0.75 * mid[k] - 0.25 * side[k]);
            step = k == 0 ? 1 : k == mid.Length - 1 ? -1 : step;
        }
        return Signals.Fm(AddTo(Signals.Multiplex(left, right, rateHz), groups, rateHz), 75_000, rateHz);
    }

    private static ushort Pair(string text, int at) => (ushort)(text[at] << 8 | text[at + 1]);
}
