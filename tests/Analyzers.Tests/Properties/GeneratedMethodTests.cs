using Xunit.Abstractions;

namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>The analyzer agrees with a walk of all paths on generated methods. <see cref="Verdict"/> says how finely each is compared.</summary>
public sealed class GeneratedMethodTests(ITestOutputHelper output)
{
    private const int MethodsPerCompilation = 20;

    private static readonly Specimen[] Scopes = Generate(2_000, PairKind.NoFs, PairKind.NoIo);
    private static readonly Specimen[] Locks = Generate(1_000, PairKind.Monitor, PairKind.Semaphore);

    [Fact]
    public void Half_the_methods_are_faulty_and_every_rule_and_mutation_is_among_them()
    {
        AssertWorthTesting(Scopes, "GFP101", "GFP102", "GFP103", "GFP104", "GFP105");
        AssertWorthTesting(Locks, "GFP101", "GFP102", "GFP104");
        Assert.All(Enum.GetValues<Mutation>(), mutation => Assert.Contains(Scopes, specimen => specimen.Mutation == mutation && IsFaulty(specimen)));
        Assert.DoesNotContain(Scopes, specimen => specimen.Expectation.Verdict == Verdict.Excused);
    }

    [Fact]
    public Task Correct_scopes_get_no_warning() => AssertAnalyzerAgreesAsync([.. Scopes.Where(specimen => !IsFaulty(specimen))]);

    [Fact]
    public Task Correct_locks_get_no_warning() => AssertAnalyzerAgreesAsync([.. Locks.Where(specimen => !IsFaulty(specimen))]);

    [Fact]
    public Task Faulty_scopes_get_their_warnings() => AssertAnalyzerAgreesAsync([.. Scopes.Where(IsFaulty)]);

    [Fact]
    public Task Faulty_locks_get_their_warnings_unless_handed_over() => AssertAnalyzerAgreesAsync([.. Locks.Where(IsFaulty)]);

    [Fact]
    public Task Verdicts_stay_when_code_moves_into_helpers_guards_and_lambdas()
    {
        Specimen[] corpus = [.. Scopes.Take(1_000).Concat(Locks).Select((specimen, seed) => specimen.Respelled(seed))];
        var uses = corpus.SelectMany(specimen => specimen.Source.Spellings).CountBy(spelling => spelling).ToDictionary();
        output.WriteLine($"{string.Join(' ', corpus.CountBy(specimen => specimen.Expectation.Verdict))}; {string.Join(' ', uses)}");
        Assert.All(Enum.GetValues<Spelling>(), spelling => Assert.InRange(uses.GetValueOrDefault(spelling), 100, int.MaxValue));
        return AssertAnalyzerAgreesAsync(corpus);
    }

    private static Specimen[] Generate(int count, params PairKind[] kinds) => [.. Enumerable.Range(0, count).Select(seed => Specimen.Generate(seed, kinds))];

    private static bool IsFaulty(Specimen specimen) => specimen.Expectation.Verdict != Verdict.Correct;

    private void AssertWorthTesting(Specimen[] corpus, params string[] rules)
    {
        Expectation[] exact = [.. corpus.Select(specimen => specimen.Expectation).Where(expectation => expectation.Verdict == Verdict.Exact)];
        var methodsByRule = exact.SelectMany(expectation => expectation.Faults.Select(fault => fault.Rule).Distinct()).CountBy(rule => rule).ToDictionary();
        output.WriteLine($"{string.Join(' ', corpus.CountBy(specimen => specimen.Expectation.Verdict))}; exact: {string.Join(' ', methodsByRule)}");

        // The generator and the walk check each other: what one builds to be correct, the other must find so.
        Assert.Empty(corpus.Where(specimen => specimen.Mutation is null && IsFaulty(specimen)).Select(specimen => specimen.Describe([])));
        Assert.InRange(corpus.Count(IsFaulty), corpus.Length * 0.4, corpus.Length * 0.5);
        Assert.InRange(exact.Length, corpus.Length / 5, corpus.Length);
        Assert.All(rules, rule => Assert.InRange(methodsByRule.GetValueOrDefault(rule), 10, corpus.Length));

        HashSet<Type> written = [.. corpus.SelectMany(specimen => specimen.Method.Descendants).Select(statement => statement.GetType())];
        Assert.All(typeof(Statement).Assembly.GetTypes().Where(type => type.IsSealed && type.IsSubclassOf(typeof(Statement))), type => Assert.Contains(type, written));
    }

    private async Task AssertAnalyzerAgreesAsync(Specimen[] corpus)
    {
        List<string> disagreements = [];
        int handedOver = 0;
        foreach (Specimen[] batch in corpus.Chunk(MethodsPerCompilation))
        {
            string source = Printer.Prelude + string.Join('\n', batch.SelectMany(specimen => specimen.Source.Lines));
            // "Not checked" is only an info, but it must not pass for "correct". The walk judges pairing, and knows no deadlock.
            Diagnostic[] found =
            [
                .. (await Compilations.Create(source).ThrowIfBroken().AnalyzeAsync())
                    .Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning || diagnostic.Id == "GFP901")
                    .Where(diagnostic => diagnostic.Id is not ("GFP203" or "GFP204")),
            ];
            int firstLine = Printer.Prelude.Split('\n').Length;
            foreach (Specimen specimen in batch)
            {
                int length = specimen.Source.Lines.Count;
                (int Line, string Rule)[] warnings =
                [
                    .. found.Select(diagnostic => (Line: diagnostic.Line() - firstLine, diagnostic.Id)).Where(warning => warning.Line >= 0 && warning.Line < length),
                ];
                if (!specimen.Expectation.IsMetButForHandOvers(warnings, specimen.Source))
                    disagreements.Add(specimen.Describe(warnings));
                else if (!specimen.Expectation.IsMetBy(warnings, specimen.Source))
                    handedOver++;
                firstLine += length;
            }
        }

        output.WriteLine($"{handedOver} of {corpus.Length} are excused, as a public helper could close the lock.");
        Assert.InRange(handedOver, 0, corpus.Length / 50);
        Assert.True(
            disagreements.Count == 0,
            $"{disagreements.Count} of {corpus.Length} disagree. The shortest:\n\n{string.Join("\n\n", disagreements.OrderBy(text => text.Length).Take(12))}");
    }
}
