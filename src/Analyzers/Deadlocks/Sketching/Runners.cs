using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Finds the methods that seem to run a delegate under a lock, as <c>void Locked(Action work) { lock (_gate) work(); }</c> does.</summary>
internal sealed class Runners(ScopeAnalysis analysis, LockClasses classes, Declarations declarations, CancellationToken cancel)
{
    /// <summary>The runner itself, and the methods that pass a delegate on to it.</summary>
    private const int MostRounds = 3;

    public LockWords AddTo(LockWords words)
    {
        LockWords fresh = words;
        List<Taker> all = [.. words.All];
        for (int round = 0; round < MostRounds; round++)
        {
            Taker[] found = [.. MethodsThatSpell(fresh).SelectMany(method => TakersFor(method, fresh)).Except(all)];
            if (found.Length == 0)
                return round == 0 ? words : new(all);
            all.AddRange(found);
            fresh = new(found, hasLockStatements: false);
        }

        return new(all);
    }

    private bool MayBeDelegate(ParameterSyntax parameter) =>
        ((parameter.Type as NullableTypeSyntax)?.ElementType ?? parameter.Type) is NameSyntax type
        && ((type as QualifiedNameSyntax)?.Right ?? type as SimpleNameSyntax)?.Identifier.ValueText is { } name
        && (name is "Action" or "Func" or "Predicate" or "Comparison" or "Converter" || declarations.IsDelegate(name));

    private IEnumerable<MethodDeclarationSyntax> MethodsThatSpell(LockWords words) =>
        from tree in analysis.Sources.Compilation.SyntaxTrees
        let positions = words.Index.PositionsIn(tree, cancel)
        where positions.Length > 0
        from method in tree.GetRoot(cancel)
            .DescendantNodes(outer => outer is not (BaseMethodDeclarationSyntax or BasePropertyDeclarationSyntax) && outer.Span.HoldsAny(positions))
            .OfType<MethodDeclarationSyntax>()
        where method.Span.HoldsAny(positions) && method.ParameterList.Parameters.Any(MayBeDelegate)
        select method;

    private IEnumerable<Taker> TakersFor(MethodDeclarationSyntax declaration, LockWords words)
    {
        if (analysis.Types.SymbolOf(declaration, cancel) is not IMethodSymbol method)
            return [];
        int[] runs = [.. Lambdas.RunsIn(declaration, method)];
        if (runs.Length == 0)
            return [];
        return
            from take in new TakeReader(words, classes, new(declaration, analysis, declarations, cancel)).Read(declaration, cancel)
            where take.Region.HoldsAny(runs)
            from mention in LockWords.MentionsOf(method, analysis.Sources)
            select new Taker(mention, take.Options) { Path = PathTo(take.Lock), Method = method, IsRunner = true };
    }

    private static AccessPath PathTo(ISymbol locked) => locked switch
    {
        ITypeSymbol => new(PathRoot.This, ImmutableArray<ISymbol>.Empty),
        _ when LockClasses.IsArgument(locked) => new(PathRoot.Variable, ImmutableArray<ISymbol>.Empty) { Variable = locked },
        _ => new(PathRoot.Unknown, ImmutableArray.Create(locked)),
    };
}
