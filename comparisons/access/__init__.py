"""Who may see and do what. Nothing else decides it.

`blinding` holds the visibility table. Functions named `get_*` load and authorise together, and
answer 404 alike for what is hidden and what is missing. Being an administrator shows no result.
"""

from comparisons.access.blinding import Sight, sight, sees_all_results, disclosed_to, early_viewer, insiders, has_seen_others, sees_draft_b, public_comparisons
from comparisons.access.evaluated import evaluations, get_evaluation, adoptions, get_unblinded, get_unblinded_measurand
from comparisons.access.history import entries, site_entries, deviations, anomaly_checks
from comparisons.access.people import Roles, roles, comparisons, get_comparison, protocols, participants, get_participant, belongs_to, chairs, members, arbiters, Viewer
from comparisons.access.permissions import Permission, may, require, require_own, require_own_or_coordinator, is_arbiter, require_arbiter, may_decide, is_administrator, require_administrator, may_manage_group, may_add_institute, may_add_people, why_not_grant, require_grant
from comparisons.access.reported import submissions, get_submission, awaiting, Receipt, receipts, current_submissions, CurrentResult, results, exclusions, draft, latest_submission, get_attachment

__all__ = ['CurrentResult', 'Permission', 'Receipt', 'Roles', 'Sight', 'Viewer', 'adoptions', 'anomaly_checks', 'arbiters', 'awaiting', 'belongs_to', 'chairs', 'comparisons', 'current_submissions', 'deviations', 'disclosed_to', 'draft', 'early_viewer', 'entries', 'evaluations', 'exclusions', 'get_attachment', 'get_comparison', 'get_evaluation', 'get_participant', 'get_submission', 'get_unblinded', 'get_unblinded_measurand', 'has_seen_others', 'insiders', 'is_administrator', 'is_arbiter', 'latest_submission', 'may', 'may_add_institute', 'may_add_people', 'may_decide', 'may_manage_group', 'members', 'participants', 'public_comparisons', 'protocols', 'receipts', 'require', 'require_administrator', 'require_arbiter', 'require_grant', 'require_own', 'require_own_or_coordinator', 'results', 'roles', 'sees_all_results', 'sees_draft_b', 'sight', 'site_entries', 'submissions', 'why_not_grant']
