using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Demo;
using Sdr.Receiver.Session;
using Sdr.Receiver.Settings;
using Terminal.Gui.Input;

namespace Sdr.Tests.Receiver.Ui;

[Collection(HeadlessScreen.Collection)]
public sealed class ScreenStationTests : IDisposable
{
    private readonly HeadlessScreen _screen = new();

    public void Dispose() => _screen.Dispose();

    [Fact]
    public void StationsAreLabelledAndFoundByNameOrByTheNextKey()
    {
        PlayDemoUntil(() => _screen.Text.Contains("ISLAND") && _screen.Text.Contains("LOUNGE"));

        _screen.Type("n");
        _screen.Shows("100.900 000 MHz");

        _screen.Type("slou\n");
        _screen.Shows("99.500 000 MHz");

        _screen.Click(_screen.Find("ISLAND"));
        _screen.Shows("100.900 000 MHz");
    }

    [Fact]
    public void BeyondTheSpanTheNextKeySeeksInSilenceAndWrapsRound()
    {
        _screen.Type("f106.5\nn");
        Assert.True(_screen.Receiver.Snapshot.IsMuted);
        _screen.Shows("Seeking in FM broadcast");

        PlayDemoUntil(() => !_screen.State.Seeker.IsRunning);

        _screen.Shows("88.500 000 MHz");
        Assert.False(_screen.Receiver.Snapshot.IsMuted);
    }

    [Fact]
    public void ASeekThatFindsNothingCoversTheBandAndComesHome()
    {
        _screen.Type("N");

        for (int second = 0; second < 60 && _screen.State.Seeker.IsRunning; second++)
            _screen.Wait(1);

        _screen.Shows("100.300 000 MHz", "No other station was found");
        double[] visitedHz =
            [.. _screen.Receiver.Commands.OfType<ReceiverCommand.Tune>().Select(tune => tune.FrequencyHz).Order()];
        Assert.InRange(visitedHz[0], 87.5e6, 88.2e6);
        Assert.Equal(108e6, visitedHz[^1]);
        Assert.All(visitedHz.Zip(visitedHz.Skip(1), (below, above) => above - below), gapHz =>
            Assert.True(gapHz < 0.84 * ScriptedReceiver.RateHz));
    }

    [Fact]
    public void ABookmarkIsAddedFoundRenamedAndDeleted()
    {
        _screen.Type("145.5\nbCalling\n100.3\n");
        Assert.Equal([new Bookmark("Calling", new(145.5e6, Mode.Nfm))], _screen.SavedBookmarks);

        _screen.Type("scall\n");
        _screen.Shows("145.500 000 MHz", " NFM ", "Calling");

        _screen.Type("s");
        _screen.Press(Key.F2);
        _screen.Type("Relay\n");
        _screen.Press(Key.Delete);
        Assert.Equal("Relay", Assert.Single(_screen.SavedBookmarks).Name);

        _screen.Press(Key.Delete);
        Assert.Empty(_screen.SavedBookmarks);
    }

    [Fact]
    public void TheScannerStepsThroughBookmarksAndLocksOneOut()
    {
        _screen.Type("145.3\nbOne\n145.4\nbTwo\n145.5\nbThree\n");

        _screen.Type("S");
        _screen.Shows("145.300 000 MHz", "L locks out");
        _screen.Type("nL");
        _screen.Shows("145.500 000 MHz");
        _screen.Press(Key.Esc);

        Assert.False(_screen.State.Scanner.IsRunning);
        Assert.Equal([false, true, false], _screen.SavedBookmarks.Select(bookmark => bookmark.IsLockedOut));
    }

    [Fact]
    public void ARangeIsScannedInItsOwnBandsMode()
    {
        _screen.Type("F145.2-145.3\n");

        _screen.Shows("Scanning 9 channels", " NFM ");
    }

    /// <summary>Plays the demo band wherever the receiver is tuned, a tenth of a second to a frame.</summary>
    private void PlayDemoUntil(Func<bool> isDone)
    {
        const int BlockSamples = 24_000;
        using var radio = new DemoRadio(Region.Europe, new(), _screen.Receiver.Snapshot.Band.CenterHz, isPaced: false);
        byte[] bytes = new byte[BlockSamples * radio.Format.BytesPerSample];
        for (int frame = 0; !isDone(); frame++)
        {
            Assert.True(frame < 100, _screen.Text);
            if (radio.CenterHz != _screen.Receiver.Snapshot.Band.CenterHz)
                radio.Tune(_screen.Receiver.Snapshot.Band.CenterHz);
            for (int played = 0; played < ScriptedReceiver.RateHz / 10;)
            {
                var samples = new IqArray(radio.Read(bytes, CancellationToken.None).SampleCount);
                SampleDecoder.Decode(radio.Format, bytes.AsSpan(0, samples.Length * radio.Format.BytesPerSample), samples.Span);
                _screen.Receiver.Play(samples);
                played += samples.Length;
            }
            _screen.Wait(0.1);
        }
    }
}
