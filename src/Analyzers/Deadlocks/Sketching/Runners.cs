using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>A method that spells a lock and runs a delegate, as <c>void Locked(Action work) { lock (_gate) work(); }</c> does.</summary>
/// <param name="Declaration">The method.</param>
/// <param name="Takers">One for each lock that it holds around the delegate. They need symbols, so they wait until a call is seen.</param>
internal sealed record Runner(MethodDeclarationSyntax Declaration, Lazy<Taker[]> Takers)
{
    public string Name => Declaration.Identifier.ValueText;
}

/// <summary>Finds a compilation's runners from syntax.</summary>
internal sealed class Runners(Sketches sketches, CancellationToken cancel)
{
    /// <summary>The runner itself, and the methods that pass a delegate on to it.</summary>
    private const int MostRounds = 2;

    private DeclaredTypes Types => sketches.Analysis.Types;

    public LockWords AddTo(Taker[] takers)
    {
        List<Runner> all = [];
        LockWords words = new(takers, []);
        NameIndex fresh = words.Index;
        for (int round = 0; round < MostRounds; round++)
        {
            Runner[] found = [.. In(fresh, words)];
            if (found.Length == 0)
                break;
            all.AddRange(found);
            words = new(takers, all);
            fresh = new(found.Select(runner => runner.Name));
        }

        return words;
    }

    private IEnumerable<Runner> In(NameIndex fresh, LockWords known) =>
        from part in Types.Project.Types
        let positions = fresh.PositionsIn(part.Declaration.SyntaxTree, cancel)
        where positions.Length > 0
        from member in part.Members.Where(each => MayRunUnderLock(each, positions))
        let method = (MethodDeclarationSyntax)member.Syntax
        where !known.IsRunner(method)
        let runs = Lambdas.RunsIn(method, DelegatesOf(method)).ToArray()
        where runs.Length > 0
        select new Runner(method, new(() => [.. TakersFor(method, runs, known)], LazyThreadSafetyMode.PublicationOnly));

    private bool MayRunUnderLock(Declared member, int[] locks) =>
        member.Span.HoldsAny(locks)
        && member.Syntax is MethodDeclarationSyntax method
        && ((SyntaxNode?)method.Body ?? method.ExpressionBody)?.FullSpan.HoldsAny(locks) == true
        && method.ParameterList.Parameters.Any(IsDelegate);

    private bool IsDelegate(ParameterSyntax parameter) => Types.Project.MayBeDelegate(parameter.Type);

    private string[] DelegatesOf(MethodDeclarationSyntax method) =>
        [.. method.ParameterList.Parameters.Where(IsDelegate).Select(each => each.Identifier.ValueText)];

    /// <summary>It runs for a later request, so it cannot use this one's token.</summary>
    private IEnumerable<Taker> TakersFor(MethodDeclarationSyntax declaration, int[] runs, LockWords known)
    {
        if (Types.SymbolOf(declaration, CancellationToken.None) is not IMethodSymbol method)
            return [];
        TakeReader reader = new(known, sketches.Classes, sketches.NamesIn(declaration, CancellationToken.None));
        return
            from take in reader.Read(declaration, CancellationToken.None)
            where take.Region.HoldsAny(runs)
            from mention in LockWords.MentionsOf(method, Types.Sources)
            select new Taker(mention, take.Options) { Class = take.Lock, Method = method, IsRunner = true };
    }
}
