/* The skeleton, not Bison itself, finds this error, and reports it through `syscmd`. */
%define api.push-pull sideways

%%
start: %empty;
