using CsCheck;
using Sdr.Receiver.Sources;
using Sdr.Tests.Receiver.Session;

namespace Sdr.Tests.Receiver.Sources;

public class GapBridgeTests
{
    private const int RateHz = 1000, LongestGap = 199;

    [Fact]
    public void AShortGapGetsTheSamplesBeforeItAndAnyOtherGetsNone() =>
        Gen.Select(Gen.Int[1, 450], Gen.Int[-250, 250]).Array[1, 30].Sample(blocks =>
        {
            using var radio = new ScriptedRadio(RateHz, 145e6);
            var bridge = new GapBridge(radio);
            List<byte> run = [];
            long index = 0;
            foreach ((int count, int drawn) in blocks)
            {
                int lost = Math.Max(0, drawn);
                byte[] samples = [.. Enumerable.Range(0, 2 * count).Select(k => (byte)((2 * (index + lost) + k) % 251))];

                RawBlock fill = bridge.FillBefore(new() { Samples = samples, Stamp = new(1, index + lost, new(145e6, RateHz)) });

                bool isBridged = lost <= LongestGap && 2 * lost <= run.Count;
                Assert.Equal(isBridged ? run[^(2 * lost)..] : [], fill.Samples.ToArray());
                Assert.True(fill.Samples.IsEmpty || fill.Stamp.Index == index);
                run = isBridged ? [.. run, .. samples] : [.. samples];
                index += lost + count;
            }
        });
}
