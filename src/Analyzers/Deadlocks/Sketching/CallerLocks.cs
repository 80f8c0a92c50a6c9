using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>
/// Tells which classes of lock the callers of some code hold, where all of them are in sight. It gives a set for each
/// way in, and none if only a constructor runs the code, or its callers are too far up to follow.
/// It can only excuse a warning, and serves one thread.
/// </summary>
internal sealed class CallerLocks(Sketches sketches, CancellationToken cancel)
{
    private const int MostCallersUp = 8, MostCalls = 32, MostWays = 8;

    private static readonly LockClass[][] Unknown = [[]];

    private readonly Dictionary<SyntaxNode, LockClass[][]> _known = [];

    private SourceBodies Sources => sketches.Analysis.Sources;

    /// <summary>What is held when a member, a lambda or a local function starts.</summary>
    public LockClass[][] Of(SyntaxNode function) => Entered(function, 0);

    /// <summary>The same, with what is held around a node of it.</summary>
    public LockClass[][] At(SyntaxNode node) => At(node, 0);

    public static bool IsFunction(SyntaxNode node) =>
        node is AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax || node.HasCode();

    /// <summary>Cleaning up after a failure is too rare to speak against what all other callers hold.</summary>
    private static SyntaxNode[] Ordinary(SyntaxNode[] uses) =>
        Array.FindAll(uses, use => !use.Ancestors().Any(outer => outer is CatchClauseSyntax)) is { Length: > 0 } ordinary ? ordinary : uses;

    private static LockClass[] Common(List<LockClass[]> ways) =>
        Array.FindAll(ways[0], locked => ways.TrueForAll(way => way.Contains(locked)));

    private LockClass[][] At(SyntaxNode node, int depth)
    {
        // A field's initializer is part of a constructor.
        if (node.Ancestors().FirstOrDefault(IsFunction) is not { } function)
            return node.Ancestors().Any(outer => outer is GlobalStatementSyntax) ? Unknown : [];

        // A reader keeps no other reader out, so its lock is no gate.
        LockClass[] here =
        [
            .. from take in TakesAround(function)
               where take.Region.Contains(node.Span) && function.Span.Contains(take.At) && (take.Options & PairOptions.Shared) == 0
               where !take.IsByRunner || node is AnonymousFunctionExpressionSyntax || node.Parent is ArgumentSyntax
               select take.Lock,
        ];
        return [.. Entered(function, depth).Select(way => (LockClass[])[.. way, .. here])];
    }

    private Take[] TakesAround(SyntaxNode node) => sketches.TakesOf(sketches.Of(LockNames.MemberAround(node)), cancel);

    private LockClass[][] Entered(SyntaxNode function, int depth) =>
        Asserted(function).ToArray() is { Length: > 0 } asserted ? [asserted] : Of(function, depth);

    /// <summary>The locks of <c>Debug.Assert(Monitor.IsEntered(_gate))</c>. An object's monitor may be known by its type too.</summary>
    private IEnumerable<LockClass> Asserted(SyntaxNode function) =>
        from word in sketches.Tests.IsAnyIn(function, cancel) ? sketches.Tests.TokensIn(function, cancel) : []
        let test = (word.Parent as SimpleNameSyntax)?.Qualified()
        let call = test?.Parent as InvocationExpressionSyntax
        where (call ?? test)?.Parent is ArgumentSyntax { Parent.Parent.Parent: ExpressionStatementSyntax }
        let tested = call?.ArgumentList.Arguments.FirstOrDefault()?.Expression ?? Outline.LeftOf((SimpleNameSyntax)word.Parent!)
        where tested is not null
        let names = sketches.NamesIn(function, cancel)
        from each in new[] { names.ClassOf(tested), LockClass.Of(names.Outline.TypeOf(tested)) }.OfType<LockClass>()
        select each;

    private LockClass[][] Of(SyntaxNode function, int depth)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (function is ConstructorDeclarationSyntax)
            return [];
        if (_known.TryGetValue(function, out LockClass[][]? known))
            return known;
        if (depth == MostCallersUp)
            return [];

        // A recursive call adds no way in.
        _known[function] = [];
        List<LockClass[]> ways = [];
        int calls = 0;
        foreach (SyntaxNode use in sketches.Of(function).Uses ??= Ordinary([.. UsesOf(function).Take(MostCalls)]))
        {
            calls++;
            ways.AddRange(RunsThere(function, use) ? At(use, depth + 1) : Unknown);
            if (ways.Exists(way => way.Length == 0))
                return _known[function] = Unknown;
        }

        return _known[function] = calls == 0 ? Unknown : ways.Count <= MostWays ? [.. ways] : [Common(ways)];
    }

    /// <summary>Whether a use of a function runs it at that place, rather than making a delegate for later.</summary>
    private bool RunsThere(SyntaxNode function, SyntaxNode use)
    {
        if (function is AccessorDeclarationSyntax or ArrowExpressionClauseSyntax)
            return true;

        // An async function whose task is dropped goes on after its caller has let go.
        bool isAsync = function.ChildTokens().Any(word => word.IsKind(SyntaxKind.AsyncKeyword));
        if (use.Parent is InvocationExpressionSyntax direct)
            return !isAsync || direct.Parent is not (ExpressionStatementSyntax or AssignmentExpressionSyntax);
        if (Lambdas.CallGiven(use) is not { } call)
            return false;
        return TakesAround(call).Any(take => take.IsByRunner && take.Region == call.ArgumentList.Span)
            || (Sources.OperationAt(call, cancel) is { } bound && sketches.Analysis.Library.Of(bound) == Behaviour.Collection);
    }

    private IEnumerable<SyntaxNode> UsesOf(SyntaxNode function)
    {
        if (function is AnonymousFunctionExpressionSyntax)
            return [function];
        if (function is LocalFunctionStatementSyntax local)
            return Sources.NamesIn(LockNames.MemberAround(local), local.Identifier.ValueText, cancel);
        if (sketches.Analysis.Types.SymbolOf(function, cancel) is not IMethodSymbol method
            || method.AssociatedSymbol is IPropertySymbol { IsIndexer: true } or IEventSymbol
            || Sources.IsIterator(method, cancel))
        {
            return [];
        }

        IMethodSymbol[] declared = [.. method.AndDeclarationsAbove()];
        return declared.Any(each => !Sources.Owns(each) || each.IsVisibleOutside())
            ? []
            : new Usages(Sources, cancel).MayName(method).Where(name => Names(name, declared)).Select(name => name.Qualified());
    }

    /// <summary>Declarations tell that, but for overloads and receivers of unknown type.</summary>
    private bool Names(SimpleNameSyntax name, IMethodSymbol[] declared)
    {
        bool IsDeclared(ISymbol? named) =>
            declared.Any(each => (each.AssociatedSymbol ?? each).OriginalDefinition.Is(named?.OriginalDefinition));

        SyntaxNode use = name.Qualified();
        if (use.Parent?.Parent?.Parent is InvocationExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.Text: "nameof" } })
            return false;
        if (sketches.NamesIn(name, cancel).Outline.ReceiverOf(name) is { } receiver && !declared[0].IsExtensionMethod)
        {
            int? count = (use.Parent as InvocationExpressionSyntax)?.ArgumentList.Arguments.Count;
            ISymbol[] fitting =
            [
                .. receiver.MembersNamed(name.Identifier.ValueText)
                    .Where(member => count is null || member is not IMethodSymbol method || method.Takes(count.Value)),
            ];
            if (fitting.All(IsDeclared) || !fitting.Any(IsDeclared))
                return fitting.Any(IsDeclared);
        }

        ISymbol? bound = Sources.ModelFor(use).GetSymbolInfo(use, cancel).Symbol;
        return IsDeclared((bound as IMethodSymbol)?.ReducedFrom ?? bound);
    }
}
