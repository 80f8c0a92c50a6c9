using GfpScopes.Analyzers.Rules;
using GfpScopes.CodeFixes.Planning;
using GfpScopes.CodeFixes.Planning.Masks;

namespace GfpScopes.CodeFixes.Mending;

/// <summary>
/// Adds many <c>[MayReclaim]</c> marks for each analysis of the project. They cannot overlap or change a warning, and an
/// engine can need hundreds.
/// </summary>
internal sealed class MarkBatch(ProjectFiles files, CancellationToken cancellation)
{
    /// <summary>Each round marks one more declaration of a method: its own, its base's, its interface's.</summary>
    private const int MostRounds = 4;

    public Draft Apply(Draft draft, IReadOnlyList<Location> suggestions)
    {
        for (int round = 0; round < MostRounds && suggestions.Count > 0; round++)
        {
            Draft before = draft;
            CompilationRules rules = before.WholeRules;
            IEnumerable<IGrouping<SyntaxTree, TextChange>> marks =
                from place in suggestions
                let finding = Mender.Find(before, RuleIds.UndeclaredReclaim, place)
                where finding is not null
                let dialect = files.DialectOf(finding.Location.SourceTree!)
                from plan in MayReclaimMark.Plans(new FixContext(finding, rules, before.ModelOf, dialect, cancellation))
                where !plan.Edit.Anchor.ContainsDiagnostics
                from change in plan.Edit.ToChanges()
                group change by plan.Edit.Anchor.SyntaxTree;
            foreach (IGrouping<SyntaxTree, TextChange> file in marks.Where(each => CanMark(each.Key, before)).ToArray())
                draft = draft.With(file.Key, file.Distinct().OrderBy(change => change.Span.Start).ToImmutableArray());
            if (draft == before)
                break;
        }
        return draft;
    }

    // A file that another project compiles without the runtime library could not name the attribute there.
    private bool CanMark(SyntaxTree tree, Draft draft) =>
        files.CanEdit(tree)
        && files.OthersWith(tree, draft)
            .All(other => other.Project.Compilation.GetTypeByMetadataName("GfpScopes.MayReclaimAttribute") is not null);
}
