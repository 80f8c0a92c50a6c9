using Xunit.Abstractions;

namespace GfpScopes.Analyzers.Tests.Engines;

/// <summary>Compares GFP201 with an oracle that runs generated engines.</summary>
public sealed class GeneratedEngineTests(ITestOutputHelper output)
{
    private const int Engines = 60;

    [Fact]
    public async Task Every_report_is_a_deadlock_and_nearly_every_deadlock_is_reported()
    {
        int real = 0, found = 0;
        for (int seed = 0; seed < Engines; seed++)
        {
            Engine engine = new EngineGenerator(seed).Generate();
            string source = new EnginePrinter().Print(engine);
            int[][] deadlocks = [.. new EngineOracle(engine).Deadlocks];

            Diagnostic[] reports = [.. await Compilations.Create(source).ThrowIfBroken().AnalyzeAsync()];

            Assert.DoesNotContain(reports, report => report.Id == "GFP202");
            int[] lines = [.. reports.Where(report => report.Id == "GFP201").Select(report => report.Line())];
            int[] wrong = [.. lines.Except(deadlocks.SelectMany(blamed => blamed))];
            Assert.True(wrong.Length == 0, $"Seed {seed} has no deadlock on line {string.Join(", ", wrong)}:\n{source}");
            int[] outermost = [.. deadlocks.Select(blamed => blamed[0]).Distinct()];
            real += outermost.Length;
            found += outermost.Intersect(lines).Count();
        }

        output.WriteLine($"{found} of {real} calls that can deadlock were reported.");
        Assert.True(real > Engines, $"The engines have only {real} faults.");
        Assert.True(found >= 0.95 * real, $"Only {found} of {real} were reported.");
    }
}
