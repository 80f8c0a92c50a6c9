using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>A call graph that needs no body to be bound. It is read lazily from held locks, and only chooses what to bind.</summary>
internal sealed class Sketches
{
    private static readonly HashSet<ISymbol> Nothing = [];

    private readonly ConcurrentDictionary<SyntaxNode, Sketch> _byCode = new();
    private readonly ConcurrentDictionary<IMethodSymbol, Sketch?> _byMethod = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<IMethodSymbol, bool> _runsDelegates = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<(ISymbol, ISymbol), IMethodSymbol[]> _implementations = new();
    private readonly ConcurrentDictionary<ISymbol, Handler[]> _handlers = new(SymbolEqualityComparer.Default);

    public Sketches(ScopeAnalysis analysis, HelperTable helpers, CancellationToken cancel)
    {
        Analysis = analysis;
        Classes = new(analysis.Sources, helpers);
        Declarations = new(analysis.Sources);
        Tests = new(analysis.Table.Halves
            .Where(each => each.Half.Role == Role.Held && each.Half.Pair.Has(PairOptions.Lock))
            .Select(each => each.Name));
        Words = new Runners(analysis, Classes, Declarations, cancel).AddTo([.. LockWords.OpensAndHelpers(analysis, helpers)]);
    }

    public ScopeAnalysis Analysis { get; }

    public LockClasses Classes { get; }

    public Declarations Declarations { get; }

    public LockWords Words { get; }

    /// <summary>The members that tell whether a lock is held.</summary>
    public NameIndex Tests { get; }

    public LockNames NamesIn(SyntaxNode code, CancellationToken cancel) => new(code, Analysis, Declarations, cancel);

    public Sketch Of(SyntaxNode code) => _byCode.GetOrAdd(code, each => new(each));

    /// <summary>Null for a method with no code.</summary>
    public Sketch? Of(IMethodSymbol method, CancellationToken cancel)
    {
        if (!Analysis.Sources.Owns(method))
            return null;
        if (_byMethod.TryGetValue(method, out Sketch? sketch))
            return sketch;
        SyntaxNode? code = Analysis.Sources.Declaration(method, cancel);
        bool hasCode = code
            is not (null or TypeDeclarationSyntax or ParameterSyntax or AccessorDeclarationSyntax { Body: null, ExpressionBody: null });
        return _byMethod[method] = hasCode ? Of(code!) : null;
    }

    /// <summary>None if there are too many to follow.</summary>
    public Handler[] HandlersOf(ISymbol member, CancellationToken cancel) => _handlers.GetOrAdd(member.OriginalDefinition, each =>
    {
        Handler[] found = Analysis.Sources.Owns(each) ? [.. Handler.Of(each, this, cancel)] : [];
        return found.Select(handler => handler.Code).Distinct().Count() <= Budget.MostTargets ? found : [];
    });

    /// <summary>None if there are too many to follow.</summary>
    public IMethodSymbol[] Implementations(IMethodSymbol declared, ITypeSymbol receiver) =>
        _implementations.GetOrAdd((declared.OriginalDefinition, receiver.OriginalDefinition), _ =>
        {
            IMethodSymbol[] found = [.. Declarations.Implementations(declared, receiver).Take(Budget.MostTargets + 1)];

            // A class may owe the member to a base class that has only the interface which declares it.
            if (found.Length == 0 && receiver.TypeKind == TypeKind.Interface)
                found = [.. Declarations.Implementations(declared, declared.ContainingType).Take(Budget.MostTargets + 1)];
            return found.Length <= Budget.MostTargets ? found : [];
        });

    /// <summary>False only for a method in source that plainly keeps its delegates for later.</summary>
    public bool MayRunItsDelegates(IMethodSymbol method, CancellationToken cancel) =>
        _runsDelegates.GetOrAdd(method.OriginalDefinition, each =>
            each.IsOverridable() || Of(each, cancel) is not { } sketch || Lambdas.RunsIn(sketch.Code, DelegatesOf(each)).Any());

    public Take[] TakesOf(Sketch sketch, CancellationToken cancel) => sketch.Takes ??= Words.Index.IsAnyIn(sketch.Code, cancel)
        ? new TakeReader(Words, Classes, NamesIn(sketch.Code, cancel)).Read(sketch.Code, cancel)
        : [];

    /// <summary>The locks that running some code may take. The set is never changed.</summary>
    public HashSet<ISymbol> Reached(Sketch sketch, int budget, CancellationToken cancel)
    {
        if (Volatile.Read(ref sketch.Reached(budget)) is { } known)
            return known;
        cancel.ThrowIfCancellationRequested();
        int left = budget == 0 ? 0 : budget - sketch.Weight;
        Link[] links = left <= 0 ? [] : sketch.Links ??= new LinkReader(this, sketch.Code, cancel).Read(sketch.Code.Span);
        HashSet<ISymbol> reached = Union(sketch, TakesOf(sketch, cancel), links, left, cancel);
        Volatile.Write(ref sketch.Reached(budget), reached);
        return reached;
    }

    /// <summary>The locks that may be taken while one is held.</summary>
    public HashSet<ISymbol> ReachedUnder(Take outer, Sketch sketch, int budget, CancellationToken cancel)
    {
        Link[] links = outer.Links ??= new LinkReader(this, sketch.Code, cancel).Read(outer.Region);
        IEnumerable<Take> nested = TakesOf(sketch, cancel).Where(take => outer.Region.Contains(take.At));
        return Union(sketch, nested, links, budget, cancel);
    }

    private static string[] DelegatesOf(IMethodSymbol method) =>
        [.. method.Parameters.Where(parameter => parameter.Type.TypeKind == TypeKind.Delegate).Select(parameter => parameter.Name)];

    private HashSet<ISymbol> Union(Sketch sketch, IEnumerable<Take> takes, Link[] links, int budget, CancellationToken cancel)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        HashSet<ISymbol>? all = null;
        foreach (Take take in takes.Where(each => !each.IsByRunner))
            (all ??= new(SymbolEqualityComparer.Default)).Add(take.Lock);
        foreach (Link link in links)
        {
            foreach (ISymbol locked in link.Cost > budget ? Nothing : Reached(link.Target, budget - link.Cost, cancel))
            {
                if ((LockClasses.IsArgument(locked) ? Passed(locked, link, sketch, cancel) : locked) is { } named)
                    (all ??= new(SymbolEqualityComparer.Default)).Add(named);
            }
        }

        return all ?? Nothing;
    }

    private ISymbol? Passed(ISymbol parameter, Link link, Sketch caller, CancellationToken cancel)
    {
        if (link.Call?.Expression.LastName() is not { } callee)
            return null;
        LockNames names = NamesIn(caller.Code, cancel);
        return names.ClassOf(names.ArgumentFor((IParameterSymbol)parameter, callee, link.Call.ArgumentList));
    }
}
