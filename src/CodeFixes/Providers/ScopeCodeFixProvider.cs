using System.Composition;
using GfpScopes.CodeFixes.Mending;
using GfpScopes.CodeFixes.Planning;
using GfpScopes.CodeFixes.Planning.Masks;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace GfpScopes.CodeFixes.Providers;

/// <summary>
/// Offers the fix for any of our rules, once it has been made and checked.
/// A rule's ID is the equivalence key of its first choice.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(ScopeCodeFixProvider))]
[Shared]
public sealed class ScopeCodeFixProvider : CodeFixProvider
{
    /// <summary>The equivalence key of GFP001's second choice, which drops the restriction.</summary>
    public const string FullMaskOnlyKey = RuleIds.MaskJustInCase + ".FullMaskOnly";

    // Ends the equivalence key of a fix that rests on a guess.
    private const string GuessSuffix = ".Guess";

    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = Planners.ByRule.Keys.OrderBy(id => id, StringComparer.Ordinal)
        .ToImmutableArray();

    /// <inheritdoc/>
    public override FixAllProvider GetFixAllProvider() => new SequentialFixAllProvider();

    /// <inheritdoc/>
    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        Document document = context.Document;
        if (await ProjectFiles.OpenAsync(document.Project, context.Diagnostics, cancellation)
            .ConfigureAwait(false) is not { } files
            || await document.GetSyntaxTreeAsync(cancellation).ConfigureAwait(false) is not { } tree)
        {
            return;
        }

        Draft draft = files.Original;
        var sure = new Mender(files, mayGuess: false, cancellation);
        var guessing = new Mender(files, mayGuess: true, cancellation);
        foreach (Diagnostic reported in context.Diagnostics.Where(reported => reported.Location.SourceSpan.End <= tree.Length))
        {
            if (Mender.Find(draft, reported.Id, tree.GetLocation(reported.Location.SourceSpan)) is not { } finding
                || (sure.Mend(draft, finding) ?? guessing.Mend(draft, finding)) is not { } mended)
            {
                continue;
            }
            if (mended.Guesses.IsEmpty)
                Offer(mended.Title, mended.Draft, reported.Id);
            else
                Offer($"{mended.Title}, assuming {string.Join(" and ", mended.Guesses)}", mended.Draft,
                    reported.Id + GuessSuffix);

            // Tools apply the first action unread, so the choice that drops the restriction is never the only one.
            if (finding.Id == RuleIds.MaskJustInCase
                && sure.Mend(draft, finding, MaskPlanner.FullMaskAlone) is { } unrestricted)
            {
                Offer("Pass the full mask, with no scope", unrestricted.Draft, FullMaskOnlyKey);
            }

            void Offer(string title, Draft result, string key) =>
                context.RegisterCodeFix(CodeAction.Create(title, _ => Task.FromResult(files.Save(result)), key), reported);
        }
    }
}
