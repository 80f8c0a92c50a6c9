using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Flow;

/// <summary>A switch that names every member of its enum, and has no default, is held by its author to be exhaustive.</summary>
internal static class Switches
{
    /// <summary>Whether this is the last test of such a switch, which therefore cannot fail.</summary>
    public static bool IsLastOfAll(IOperation test)
    {
        if (test is not IBinaryOperation { IsImplicit: true, LeftOperand.Type: { TypeKind: TypeKind.Enum } type }
            || test.Syntax.FirstAncestorOrSelf<CaseSwitchLabelSyntax>() is not { Parent.Parent: SwitchStatementSyntax statement } label
            || statement.Sections.Last().Labels.Last() != label || type.Attribute("System", "FlagsAttribute") is not null)
        {
            return false;
        }

        SwitchLabelSyntax[] labels = statement.Sections.SelectMany(section => section.Labels).ToArray();
        return labels.All(each => each is CaseSwitchLabelSyntax)
            && labels.Length == type.GetMembers()
                .OfType<IFieldSymbol>()
                .Where(member => member.HasConstantValue)
                .Select(member => member.ConstantValue)
                .Distinct()
                .Count();
    }
}
