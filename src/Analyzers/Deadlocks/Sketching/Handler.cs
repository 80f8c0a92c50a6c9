using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>A lambda or a method that seems to be added to an event, or assigned to a delegate.</summary>
/// <param name="Code">Its code.</param>
/// <param name="Type">The type that has it.</param>
/// <param name="Subscription">The name of the event where it is added.</param>
internal sealed record Handler(SyntaxNode Code, INamedTypeSymbol Type, SimpleNameSyntax Subscription)
{
    public static IEnumerable<Handler> Of(ISymbol member, Sketches sketches, CancellationToken cancel)
    {
        foreach (SimpleNameSyntax name in member is IEventSymbol
            ? Additions.To(member.Name, sketches.Analysis.Sources, cancel)
            : new Usages(sketches.Analysis.Sources, cancel).MayName(member))
        {
            if (name.Qualified().Parent is not AssignmentExpressionSyntax write
                || write.Left != name.Qualified()
                || write.IsKind(SyntaxKind.SubtractAssignmentExpression))
            {
                continue;
            }

            Outline outline = sketches.NamesIn(name, cancel).Outline;
            if (outline.Type is not { } type || (outline.MemberNamed(name) is { } named && !IsSame(named, member)))
                continue;
            ExpressionSyntax value = write.Right is ObjectCreationExpressionSyntax { ArgumentList.Arguments: [var wrapped] }
                ? wrapped.Expression
                : write.Right;
            if (value is AnonymousFunctionExpressionSyntax)
                yield return new(value, type, name);
            else if (value.LastName() is { } group && outline.MemberNamed(group) is IMethodSymbol method && sketches.Of(method, cancel) is { } sketch)
                yield return new(sketch.Code, method.ContainingType, name);
        }
    }

    private static bool IsSame(ISymbol named, ISymbol member) => named.OriginalDefinition.Is(member);
}
