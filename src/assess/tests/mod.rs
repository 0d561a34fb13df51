mod closed_form;
mod misfit;
