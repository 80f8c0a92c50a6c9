using System.Collections.Concurrent;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Throws;

internal enum Ending
{
    Returns,
    Throws,
    EndsProcess,
    LoopsForEver,
}

/// <summary>Tells which calls never return.</summary>
internal sealed class Endings(SourceBodies sources, Library library)
{
    private const string Annotations = "CodeAnalysis";

    private readonly ConcurrentDictionary<IMethodSymbol, Ending> _known = new(SymbolEqualityComparer.Default);

    /// <summary>The truth of an argument on which its method is said not to return, as for <c>Trace.Assert</c>.</summary>
    public static bool? StopsIf(IParameterSymbol parameter)
    {
        if (!parameter.Type.IsBoolean())
            return null;
        if (parameter.Attribute(Annotations, "DoesNotReturnIfAttribute") is { } attribute)
            return attribute.ConstructorArguments.FirstOrDefault().Value as bool?;

        // Older frameworks lack the attribute.
        return parameter.ContainingSymbol is { Name: "Assert", ContainingType.Name: "Debug" or "Trace" } ? false : null;
    }

    public Ending Of(IMethodSymbol callee, CancellationToken cancel) =>
        _known.TryGetValue(callee.OriginalDefinition, out Ending known)
            ? known
            : _known[callee.OriginalDefinition] = Find(callee.OriginalDefinition, cancel);

    private bool EndsProcess(IMethodSymbol callee) => library.Of(callee) == Behaviour.Exits;

    private Ending Find(IMethodSymbol callee, CancellationToken cancel)
    {
        if (callee.IsDroppedFromRelease())
            return Ending.Returns;
        SyntaxNode? last = callee.IsOverridable() || callee.IsAsync ? null : LastStep(sources.Declaration(callee, cancel));
        if (EndsProcess(callee) || (last is InvocationExpressionSyntax call && IsExit(call, cancel)))
            return Ending.EndsProcess;

        bool throws = last is ThrowStatementSyntax or ThrowExpressionSyntax
            || library.Of(callee) == Behaviour.Throws
            || callee.Attribute(Annotations, "DoesNotReturnAttribute") is not null;
        return throws ? Ending.Throws : IsEndless(last) ? Ending.LoopsForEver : Ending.Returns;
    }

    private bool IsExit(InvocationExpressionSyntax call, CancellationToken cancel) =>
        sources.OperationAt(call, cancel)?.Callee() is { } callee && EndsProcess(callee);

    private static bool IsSpeltAsExit(SyntaxNode? step) =>
        step is InvocationExpressionSyntax call && call.Expression.GetLastToken().ValueText is "Exit" or "FailFast";

    /// <summary>The throw, exit or endless loop that every path of a method comes to last, if no path returns.</summary>
    private static SyntaxNode? LastStep(SyntaxNode? declaration)
    {
        SyntaxNode? body = declaration?.ChildNodes().LastOrDefault();
        SyntaxNode? last = body is ArrowExpressionClauseSyntax arrow
            ? arrow.Expression
            : (body as BlockSyntax)?.Statements.LastOrDefault();
        last = (last as ExpressionStatementSyntax)?.Expression ?? last;
        bool mayEnd = last is ThrowStatementSyntax or ThrowExpressionSyntax || IsEndless(last) || IsSpeltAsExit(last);
        return mayEnd && !body!.DescendantNodes().Any(node => node is ReturnStatementSyntax or YieldStatementSyntax) ? last : null;
    }

    private static bool IsEndless(SyntaxNode? loop) =>
        loop is ForStatementSyntax { Condition: null }
            or WhileStatementSyntax { Condition.RawKind: (int)SyntaxKind.TrueLiteralExpression }
        && !loop.DescendantNodes().Any(node => node is BreakStatementSyntax or GotoStatementSyntax);
}
