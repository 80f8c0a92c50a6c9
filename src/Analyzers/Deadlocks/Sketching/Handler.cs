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
    public static IEnumerable<Handler> Of(Declared member, Sketches sketches, CancellationToken cancel)
    {
        IEnumerable<SimpleNameSyntax> names = AssignedNames(member, sketches.Analysis.Sources.Compilation, cancel);
        foreach (SimpleNameSyntax name in names)
        {
            if (name.Assignment() is not { } write || write.IsKind(SyntaxKind.SubtractAssignmentExpression))
                continue;

            Outline outline = sketches.NamesIn(name, cancel).Outline;
            if (outline.Type is not { } type || (outline.OwnerOf(name) is not null && outline.MemberNamed(name) != member))
                continue;
            ExpressionSyntax value = write.Right is ObjectCreationExpressionSyntax { ArgumentList.Arguments: [var wrapped] }
                ? wrapped.Expression
                : write.Right;
            Declared? group = value.LastName() is { } last ? outline.MemberNamed(last) : null;
            if (value is AnonymousFunctionExpressionSyntax)
                yield return new(value, type, name);
            else if (group?.Code() is MethodDeclarationSyntax method && sketches.Analysis.Types.SymbolOf(group.Owner) is { } owner)
                yield return new(method, owner, name);
        }
    }

    /// <summary>Where the member's name seems to stand to the left of <c>+=</c>, or of <c>=</c> if it is no event.</summary>
    private static IEnumerable<SimpleNameSyntax> AssignedNames(Declared member, Compilation compilation, CancellationToken cancel)
    {
        foreach (Words words in Words.Of(compilation, cancel))
        {
            for (int index = 0; words.MayHave(member.Hash) && (index = words.IndexOf(member.Hash, index, words.Count)) >= 0; index++)
            {
                if (words.Precedes(index, member.IsEvent ? Gap.Plus : Gap.EqualsSign)
                    && words.TokenAt(index, words.Tree.GetRoot(cancel)).Parent is SimpleNameSyntax name
                    && name.Identifier.ValueText == member.Name)
                {
                    yield return name;
                }
            }
        }
    }
}
