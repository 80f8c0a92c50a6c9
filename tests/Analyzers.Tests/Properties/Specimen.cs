namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>One generated method, its source, and what the analyzer must say about it.</summary>
internal sealed record Specimen(Block Method, Mutation? Mutation, Expectation Expectation, Printer Source)
{
    /// <summary>An even seed gives a correct method, and an odd one a mutant.</summary>
    public static Specimen Generate(int seed, PairKind[] kinds)
    {
        var random = new Random(seed);
        Mutation[] mutations = Enum.GetValues<Mutation>();
        while (true)
        {
            Block method = new Generator(random, kinds).Method();
            Mutation? mutation = seed % 2 == 0 ? null : mutations[random.Next(mutations.Length)];
            if (mutation is not null && !Mutator.TryApply(mutation.Value, method, random))
                continue;

            // A few harmless mutants stay: they are correct in ways that the generator would never write.
            var expectation = Expectation.For(method);
            if (mutation is null || expectation.Verdict != Verdict.Correct || random.Next(8) == 0)
                return new(method, mutation, expectation, new Printer($"Seed{seed}", method, expectation.Faults));
        }
    }

    /// <summary>The same method, with its halves and stretches moved into helpers, guards and lambdas.</summary>
    public Specimen Respelled(int seed) => this with { Source = new($"Seed{seed}", Method, Expectation.Faults, new Random(~seed)) };

    /// <summary>The source, with what the walk and the analyzer each said beside its lines.</summary>
    public string Describe((int Line, string Rule)[] warnings)
    {
        IEnumerable<string> lines = Source.Lines.Select((text, line) => text
            + string.Concat(Expectation.Faults.Where(fault => Source.LineOf(fault.At) == line).Select(fault => $" // walk: {fault.Rule}"))
            + string.Concat(warnings.Where(warning => warning.Line == line).Select(warning => $" // analyzer: {warning.Rule}")));
        return $"// {Expectation.Verdict}, mutation: {Mutation}\n{string.Join('\n', lines)}";
    }
}
