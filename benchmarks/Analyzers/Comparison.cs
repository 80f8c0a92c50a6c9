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

    /// <summary>
    /// Each gets a compilation and a pass of its own, or the first would pay for the graphs and symbols that all use.
    /// They take turns, so that a change in the machine's load hits all alike.
    /// </summary>
    private static async Task<List<Row>> MeasureAsync(Codebase code, Options options)
    {
        ImmutableArray<DiagnosticAnalyzer> sonar = options.Sonar ? Yardsticks.LoadSonar() : [];
        await RoundAsync(0, 0);
        long idle = (await PassAsync(Yardsticks.Idle)).Bytes;
        long idleOnSyntax = options.Sonar ? (await PassAsync(Yardsticks.IdleOnSyntax)).Bytes : 0;
        var rows = new List<Row>();
        for (int run = 0; run < options.Runs; run++)
            rows.AddRange(await RoundAsync(idle, idleOnSyntax));
        return [.. rows.GroupBy(row => row.Name, (_, runs) => runs.OrderBy(row => row.Milliseconds).ElementAt(options.Runs / 2))];

        Task<Measurement> PassAsync(ImmutableArray<DiagnosticAnalyzer> analyzers) =>
            Measurement.AnalyzeAsync(analyzers == sonar ? Yardsticks.WithOnlySonarRule(code.Compile()) : code.Compile(), analyzers, code.Options);

        async Task<List<Row>> RoundAsync(long idleBytes, long idleBytesOnSyntax)
        {
            List<Row> round =
                [new(Binding, Measurement.Bind(code.Compile())), new(Ours, (await PassAsync(Compilations.Analyzers)).Beyond(idleBytes))];
            if (options.Sonar)
                round.Add(new(Yardsticks.SonarRule, (await PassAsync(sonar)).Beyond(idleBytesOnSyntax)));
            round.Add(new(Floor, (await PassAsync(Yardsticks.Floor)).Beyond(idleBytes)));
            return round;
        }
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
