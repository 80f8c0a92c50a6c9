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
    /// <summary>Where it is passed to a constructor, if it is that which assigns it.</summary>
    public ArgumentSyntax? Argument { get; init; }

    public static IEnumerable<Handler> Of(Declared member, Sketches sketches, CancellationToken cancel)
    {
        IEnumerable<SimpleNameSyntax> names = AssignedNames(member, sketches.Analysis.Sources.Compilation, cancel);
        foreach (SimpleNameSyntax name in names)
        {
            if (name.Assignment() is not { } write || write.IsKind(SyntaxKind.SubtractAssignmentExpression))
                continue;
            Outline outline = sketches.NamesIn(name, cancel).Outline;
            if (outline.Type is null || (outline.OwnerOf(name) is not null && outline.MemberNamed(name) != member))
                continue;

            if (MadeBy(write.Right, name, sketches, cancel) is { } assigned)
                yield return assigned;
            foreach (ArgumentSyntax argument in PassedFor(write.Right, outline, sketches, cancel))
            {
                if (MadeBy(argument.Expression, name, sketches, cancel) is { } passed)
                    yield return passed with { Argument = argument };
            }
        }
    }

    private static Handler? MadeBy(ExpressionSyntax value, SimpleNameSyntax subscription, Sketches sketches, CancellationToken cancel)
    {
        Outline outline = sketches.NamesIn(value, cancel).Outline;
        if (value is ObjectCreationExpressionSyntax { ArgumentList.Arguments: [var wrapped] })
            value = wrapped.Expression;
        if (value is AnonymousFunctionExpressionSyntax)
            return outline.Type is { } type ? new(value, type, subscription) : null;
        Declared? group = value.LastName() is { } last ? outline.MemberNamed(last) : null;
        return group?.Code() is MethodDeclarationSyntax method && sketches.Analysis.Types.SymbolOf(group.Owner) is { } owner
            ? new(method, owner, subscription)
            : null;
    }

    /// <summary>What each <c>new T(…)</c> seems to pass, if a value is a parameter of a constructor.</summary>
    private static IEnumerable<ArgumentSyntax> PassedFor(
        ExpressionSyntax value, Outline outline, Sketches sketches, CancellationToken cancel)
    {
        if (value is BinaryExpressionSyntax { Right: ThrowExpressionSyntax } checkedForNull)
            value = checkedForNull.Left;
        if (value is not IdentifierNameSyntax name
            || outline.LocalNamed(name) is not ParameterSyntax { Parent.Parent: ConstructorDeclarationSyntax constructor } parameter)
        {
            return [];
        }

        SeparatedSyntaxList<ParameterSyntax> parameters = constructor.ParameterList.Parameters;
        return
            from use in sketches.Analysis.Sources.NamesAnywhere(constructor.Identifier.ValueText, cancel)
            let arguments = (use.Qualified().Parent as ObjectCreationExpressionSyntax)?.ArgumentList?.Arguments ?? default
            where arguments.Count == parameters.Count && arguments.All(argument => argument.NameColon is null)
            select arguments[parameters.IndexOf(parameter)];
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
