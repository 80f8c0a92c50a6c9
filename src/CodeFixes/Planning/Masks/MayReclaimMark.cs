using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>
/// Adds <c>[MayReclaim]</c> to one declaration. The finding then moves on to the next that callers can see, such as
/// an interface's.
/// </summary>
internal static class MayReclaimMark
{
    public static IEnumerable<Plan> Plans(FixContext context)
    {
        SyntaxNode? declaration =
            context.Related?.AncestorsAndSelf().FirstOrDefault(node => node is AccessorDeclarationSyntax or MemberDeclarationSyntax);
        if (declaration is null)
            return [];
        string type = RuntimeApi.TypeName("MayReclaimAttribute", context.ModelOf(declaration.SyntaxTree), declaration);
        return [new Plan("Mark it with [MayReclaim]", Attributes.Add(declaration, type)) { Revisits = [context.Node] }];
    }
}
