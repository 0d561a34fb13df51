mod descent;
mod dissection;
