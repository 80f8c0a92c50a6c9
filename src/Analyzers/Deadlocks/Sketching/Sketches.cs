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
    private static readonly HashSet<LockClass> Nothing = [];

    private readonly ConcurrentDictionary<SyntaxNode, Sketch> _byCode = new();
    private readonly ConcurrentDictionary<Declared, bool> _runsDelegates = new();
    private readonly ConcurrentDictionary<(Declared, ITypeSymbol), Declared[]> _implementations = new();
    private readonly ConcurrentDictionary<Declared, Handler[]> _handlers = new();
    private readonly Lazy<Runnables> _runnables;

    public Sketches(ScopeAnalysis analysis, HelperTable helpers, CancellationToken cancel)
    {
        Analysis = analysis;
        Classes = new(analysis.Types, helpers);
        _runnables = new(() => new(analysis.Types));
        Tests = new(analysis.Table.Halves
            .Where(each => each.Half.Role == Role.Held && each.Half.Pair.Has(PairOptions.Lock))
            .Select(each => each.Name));
        Words = new Runners(this, cancel).AddTo([.. LockWords.OpensAndHelpers(analysis, helpers)]);
    }

    public ScopeAnalysis Analysis { get; }

    public LockClasses Classes { get; }

    public Runnables Runnables => _runnables.Value;

    public LockWords Words { get; }

    /// <summary>The members that tell whether a lock is held.</summary>
    public NameIndex Tests { get; }

    public LockNames NamesIn(SyntaxNode code, CancellationToken cancel) => new(code, this, cancel);

    public Sketch Of(SyntaxNode code) => _byCode.GetOrAdd(code, static each => new(each));

    /// <summary>Null for a method with no code.</summary>
    public Sketch? Of(IMethodSymbol method, CancellationToken cancel)
    {
        SyntaxNode? code = Analysis.Sources.Declaration(method, cancel);
        bool hasCode = code
            is not (null or TypeDeclarationSyntax or ParameterSyntax or AccessorDeclarationSyntax { Body: null, ExpressionBody: null });
        return hasCode ? Of(code!) : null;
    }

    /// <summary>None if there are too many to follow.</summary>
    public Handler[] HandlersOf(Declared member, CancellationToken cancel) => _handlers.GetOrAdd(member, each =>
    {
        Handler[] found = [.. Handler.Of(each, this, cancel)];
        return found.Select(handler => handler.Code).Distinct().Count() <= Budget.MostTargets ? found : [];
    });

    /// <summary>None if there are too many to follow.</summary>
    public Declared[] Implementations(Declared declared, ITypeSymbol receiver) => _implementations.GetOrAdd((declared, receiver), _ =>
    {
        Declared[] Below(ITypeSymbol? type) =>
        [
            .. (type is null ? [] : Runnables.Overrides(declared, type)).Append(declared)
                .Where(each => (each.Code() ?? each.Code(ofSetter: true)) is not null)
                .Take(Budget.MostTargets + 1),
        ];

        // A class may owe the member to a base class that has only the interface which declares it.
        Declared[] found = Below(receiver) is { Length: > 0 } some ? some : Below(Analysis.Types.SymbolOf(declared.Owner));
        return found.Length <= Budget.MostTargets ? found : [];
    });

    /// <summary>False only for a method that plainly keeps its delegates for later.</summary>
    public bool MayRunItsDelegates(Declared method) => _runsDelegates.GetOrAdd(method, each =>
        each.IsOverridable || each.Code() is not { } code || Lambdas.RunsIn(code, NonPrimitivesOf(each)).Any());

    public Take[] TakesOf(Sketch sketch, CancellationToken cancel) => sketch.Takes ??= Words.Index.IsAnyIn(sketch.Code, cancel)
        ? new TakeReader(Words, Classes, NamesIn(sketch.Code, cancel)).Read(sketch.Code, cancel)
        : [];

    /// <summary>The locks that running some code may take. The set is never changed.</summary>
    public HashSet<LockClass> Reached(Sketch sketch, int budget, CancellationToken cancel)
    {
        if (Volatile.Read(ref sketch.Reached(budget)) is { } known)
            return known;
        cancel.ThrowIfCancellationRequested();
        int left = budget == 0 ? 0 : budget - sketch.Weight;
        Link[] links = left <= 0 ? [] : sketch.Links ??= new LinkReader(this, sketch.Code, cancel).Read(sketch.Code.Span);
        HashSet<LockClass> reached = Union(sketch, TakesOf(sketch, cancel), links, left, cancel);
        Volatile.Write(ref sketch.Reached(budget), reached);
        return reached;
    }

    /// <summary>The locks that may be taken while one is held.</summary>
    public HashSet<LockClass> ReachedUnder(Take outer, Sketch sketch, int budget, CancellationToken cancel)
    {
        Link[] links = outer.Links ??= new LinkReader(this, sketch.Code, cancel).Read(outer.Region);
        IEnumerable<Take> nested = TakesOf(sketch, cancel).Where(take => outer.Region.Contains(take.At));
        return Union(sketch, nested, links, budget, cancel);
    }

    /// <summary>The parameters that may be delegates, also of a type that the project does not declare.</summary>
    private static string[] NonPrimitivesOf(Declared method) =>
    [
        .. from parameter in method.Parameters
           where parameter.Type.SimpleName() is not null
           select parameter.Identifier.ValueText,
    ];

    private HashSet<LockClass> Union(Sketch sketch, IEnumerable<Take> takes, Link[] links, int budget, CancellationToken cancel)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        HashSet<LockClass>? all = null;
        foreach (Take take in takes)
        {
            if (!take.IsByRunner)
                (all ??= []).Add(take.Lock);
        }

        foreach (Link link in links)
        {
            foreach (LockClass locked in link.Cost > budget ? Nothing : Reached(link.Target, budget - link.Cost, cancel))
            {
                if ((locked.Argument is null ? locked : Passed(locked, link, sketch, cancel)) is { } named)
                    (all ??= []).Add(named);
            }
        }

        return all ?? Nothing;
    }

    private LockClass? Passed(LockClass parameter, Link link, Sketch caller, CancellationToken cancel)
    {
        if (link.Call?.Expression.LastName() is not { } callee)
            return null;
        LockNames names = NamesIn(caller.Code, cancel);
        return names.ClassOf(names.ArgumentFor(parameter, link.IsExtension, callee, link.Call.ArgumentList));
    }
}
