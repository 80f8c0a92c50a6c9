using System.Diagnostics;
using System.Runtime.InteropServices;

namespace GfpScopes.Benchmarks.Analyzers;

/// <summary>Prints what our analyzers cost beside binding, S2222 and the floor.</summary>
internal static class Comparison
{
    private const string Binding = "binding", Ours = "GfpScopes", Floor = "floor";

    public static async Task PrintAsync(Options options)
    {
        Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.ProcessArchitecture}, one thread, median of {options.Runs} after a warm-up");
        var all = new List<Row>();
        int lines = 0;
        foreach (Codebase code in Codebase.All(options))
        {
            List<Row> rows = await MeasureAsync(code, options);
            Print($"{code.Name}: {code.Lines:N0} lines", rows);
            all.AddRange(rows);
            lines += code.Lines;
        }
        if (options.Folders.Count > 1)
            Print($"all: {lines:N0} lines", [.. all.GroupBy(row => row.Name, Row.Sum)]);
        Console.WriteLine($"\nAn analyzer's MB are those beyond a pass with an idle one. Peak working set: {Process.GetCurrentProcess().PeakWorkingSet64 / 1e6:N0} MB");
    }

    // Each gets a compilation and a pass of its own, or the first would pay for the graphs and symbols that all use.
    private static async Task<List<Row>> MeasureAsync(Codebase code, Options options)
    {
        List<Row> rows = [new(Binding, await Measurement.MedianAsync(options.Runs, () => Measurement.BindAsync(code.Compile())))];
        Measurement idle = await PassAsync(1, Yardsticks.Idle, code.Compile);
        rows.Add(new(Ours, (await PassAsync(options.Runs, Compilations.Analyzers, code.Compile)).Beyond(idle)));
        if (options.Sonar)
        {
            Measurement sonar = await PassAsync(options.Runs, Yardsticks.LoadSonar(), () => Yardsticks.WithOnlySonarRule(code.Compile()));
            rows.Add(new(Yardsticks.SonarRule, sonar.Beyond(await PassAsync(1, Yardsticks.IdleOnSyntax, code.Compile))));
        }
        rows.Add(new(Floor, (await PassAsync(options.Runs, Yardsticks.Floor, code.Compile)).Beyond(idle)));
        return rows;

        Task<Measurement> PassAsync(int runs, ImmutableArray<DiagnosticAnalyzer> analyzers, Func<Compilation> compile) =>
            Measurement.MedianAsync(runs, () => Measurement.AnalyzeAsync(compile(), analyzers, code.Options));
    }

    private static void Print(string title, List<Row> rows)
    {
        double binding = rows.Single(row => row.Name == Binding).Milliseconds, ours = rows.Single(row => row.Name == Ours).Milliseconds;
        Console.WriteLine($"\n{title}\n{"",-10}{"ms",10}{"of binding",12}{"x ours",9}{"MB",10}  found");
        foreach (Row row in rows)
        {
            string found = row.Name switch { Binding => $"{row.Found:N0} errors", Floor => "", _ => $"{row.Found:N0} diagnostics" };
            Console.WriteLine($"{row.Name,-10}{row.Milliseconds,10:N1}{100 * row.Milliseconds / binding,11:N1}%{row.Milliseconds / ours,9:N1}{row.Megabytes,10:N1}  {found}".TrimEnd());
        }
    }

    /// <summary>Keeps no diagnostic, because each would keep its whole compilation alive.</summary>
    private sealed record Row(string Name, double Milliseconds, double Megabytes, int Found)
    {
        public Row(string name, Measurement measured)
            : this(name, measured.Milliseconds, measured.Megabytes, measured.Found.Length)
        {
        }

        public static Row Sum(string name, IEnumerable<Row> rows) =>
            new(name, rows.Sum(row => row.Milliseconds), rows.Sum(row => row.Megabytes), rows.Sum(row => row.Found));
    }
}
