using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using PuppeteerSharp;

namespace Sdr.Tests.EndToEnd;

/// <summary>A page in headless Chromium, with a meter on what it sends to the speaker.</summary>
internal sealed class BrowserTab : IAsyncDisposable
{
    /// <summary>Gives <c>toneHz(side)</c>: the strongest frequency that is being played, or 0 for silence.</summary>
    private const string Meter = """
        const connect = AudioNode.prototype.connect, analysers = [];
        AudioNode.prototype.connect = function (target) {
          if (target instanceof AudioDestinationNode) {
            const splitter = connect.call(connect.call(this, new GainNode(this.context, { channelCountMode: 'explicit' })),
              new ChannelSplitterNode(this.context));
            for (const side of [0, 1]) {
              analysers[side] = new AnalyserNode(this.context, { fftSize: 4096, smoothingTimeConstant: 0 });
              connect.call(splitter, analysers[side], side);
            }
          }
          return connect.apply(this, arguments);
        };
        window.toneHz = side => {
          const levelsDb = new Float32Array(2048).fill(-Infinity);
          analysers[side]?.getFloatFrequencyData(levelsDb);
          const topDb = Math.max(...levelsDb);
          return topDb > -60 ? levelsDb.indexOf(topDb) * analysers[side].context.sampleRate / 4096 : 0;
        };
        """;

    private readonly TempFolder _profile = new();
    private IBrowser? _browser;

    public IPage Page { get; private set; } = null!;

    public ConcurrentQueue<string> RequestedUrls { get; } = [];

    public ConcurrentQueue<string> ScriptErrors { get; } = [];

    public async Task OpenAsync(string url, bool isPhone = false, string prelude = "")
    {
        int patienceMilliseconds = (int)ChildProcess.Patience.TotalMilliseconds;
        _browser = await Puppeteer.LaunchAsync(new()
        {
            ExecutablePath = Requires.Program("chromium", "chromium"),
            UserDataDir = _profile.Path,
            Timeout = patienceMilliseconds,
            DefaultViewport = isPhone ? new() { Width = 360, Height = 740, IsMobile = true, HasTouch = true }
                : new() { Width = 1200, Height = 700 },
            Args =
            [
                "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-sync",
                "--disable-component-update", "--no-proxy-server",
                "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost\"",

                // Chromium will not start as root with its sandbox.
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            ],
        });
        Page = await _browser.NewPageAsync();
        Page.DefaultTimeout = patienceMilliseconds;
        Page.Request += (_, sent) => RequestedUrls.Enqueue(sent.Request.Url);
        Page.PageError += (_, error) => ScriptErrors.Enqueue(error.Message);
        await Page.EvaluateExpressionOnNewDocumentAsync($"{{ {Meter} {prelude} }}");
        await Page.GoToAsync(url);
    }

    public async Task WaitUntilAsync(string expression)
    {
        for (var waited = Stopwatch.StartNew(); !await Page.EvaluateExpressionAsync<bool>($"Boolean({expression})");)
        {
            Assert.Empty(ScriptErrors);
            if (waited.Elapsed > ChildProcess.Patience)
                Assert.Fail($"Gave up on {expression}: {await Page.EvaluateExpressionAsync<string>("document.body.innerText")}");
            await Task.Delay(50);
        }
    }

    public Task WaitForTextAsync(string selector, string text) => WaitUntilAsync(
        $"[...document.querySelectorAll('{selector}')].some(node => (node.value || node.textContent) === "
        + $"{JsonSerializer.Serialize(text)})");

    public Task WaitForTonesAsync(double leftHz, double rightHz) =>
        WaitUntilAsync($"Math.abs(toneHz(0) - {leftHz}) < 15 && Math.abs(toneHz(1) - {rightHz}) < 15");

    public async ValueTask DisposeAsync()
    {
        if (_browser is not null)
            await _browser.DisposeAsync();

        // Chromium's helpers may still be writing there as they exit.
        ChildProcess.WaitUntil(() => Record.Exception(_profile.Dispose) is null, "the profile can be removed");
    }
}
