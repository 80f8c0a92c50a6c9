using System.Diagnostics;
using System.Globalization;

namespace PageCacheSample.Tests;

/// <summary>Runs the sample once, as a user would, and reads its table.</summary>
public sealed class SampleRun : IAsyncLifetime
{
    public string Output { get; private set; } = "";

    public async Task InitializeAsync()
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(dotnet, [Path.Combine(AppContext.BaseDirectory, "PageCache.dll")]) { RedirectStandardOutput = true };

        // With one thread in the thread pool, the async writer would hang if it or its write-back ever blocked on the other.
        start.Environment["DOTNET_ThreadPool_ForceMaxWorkerThreads"] = "1";
        using Process sample = Process.Start(start)!;
        try
        {
            Output = await sample.StandardOutput.ReadToEndAsync().WaitAsync(TimeSpan.FromMinutes(2));
        }
        catch (TimeoutException)
        {
            sample.Kill();
            throw;
        }

        await sample.WaitForExitAsync();
        Assert.Equal(0, sample.ExitCode);
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public string Cell(string store, string row)
    {
        string[][] lines = [.. Output.Split('\n').Select(line => line.Split("  ", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))];
        int column = Array.IndexOf(lines.First(cells => cells.Contains(store)), store);
        return lines.Single(cells => cells.FirstOrDefault() == row)[column + 1];
    }

    public int Count(string store, string row) => int.Parse(Cell(store, row), CultureInfo.InvariantCulture);
}
