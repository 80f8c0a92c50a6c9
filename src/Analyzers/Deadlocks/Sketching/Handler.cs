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
        SourceBodies sources = sketches.Analysis.Sources;
        IEnumerable<SimpleNameSyntax> names = member is IEventSymbol
            ? Additions.To(member.Name, sources, cancel)
            : new Usages(sources, cancel).MayName(member);
        foreach (SimpleNameSyntax name in names)
        {
            if (name.Qualified().Parent is not AssignmentExpressionSyntax write
                || write.Left != name.Qualified()
                || write.IsKind(SyntaxKind.SubtractAssignmentExpression))
            {
                continue;
            }

            Outline outline = sketches.NamesIn(name, cancel).Outline;
            if (outline.Type is not { } type || (outline.MemberNamed(name) is { } named && !named.OriginalDefinition.Is(member)))
                continue;
            ExpressionSyntax value = write.Right is ObjectCreationExpressionSyntax { ArgumentList.Arguments: [var wrapped] }
                ? wrapped.Expression
                : write.Right;
            ISymbol? group = value.LastName() is { } last ? outline.MemberNamed(last) : null;
            if (value is AnonymousFunctionExpressionSyntax)
                yield return new(value, type, name);
            else if (group is IMethodSymbol method && sketches.Of(method, cancel) is { } sketch)
                yield return new(sketch.Code, method.ContainingType, name);
        }
    }
}
